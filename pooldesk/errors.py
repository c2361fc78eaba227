"""The errors that are meant for the user to read."""


class PoolDeskError(Exception):
    """Bad input or an impossible request. The message names the cause, and a way out where there is one."""


class Cancelled(PoolDeskError):
    """Raised by a progress callback to stop long work."""
