"""How each kind of result is presented: its fields, style, summary and report."""
