"""The linear intensity model of Ogata: a trend, a cycle, and responses to its own events and to others."""
