"""The model that best foresees the time and the place of the next event. It scores; it cannot be simulated."""
