"""The ways in which a calculation stops early."""


class InputError(ValueError):
    """Bad input. The message names what is wrong and the remedy, and is shown to users as it is."""


class TooLarge(InputError):
    """A step that would pass a size limit. A caller that can do without the step may go on."""


class Cancelled(Exception):
    """The caller asked a running calculation to stop."""
