"""tlc59-install: puts the library on a MicroPython board or a CircuitPython drive.

The command is the interface, and these modules are private.
"""


class InstallError(Exception):
    """A message for the user."""
