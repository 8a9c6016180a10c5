"""ETAS in space and time. Units are days and km, and logarithms are natural unless their name says otherwise."""
