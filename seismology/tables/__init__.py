"""Tables as people really have them: which column holds what, and the numbers and times in its cells."""
