"""The two ways in which a calculation stops early."""


class InputError(ValueError):
    """Bad input. The message names what is wrong and the remedy, and is shown to users as it is."""


class Cancelled(Exception):
    """The caller asked a running calculation to stop."""
