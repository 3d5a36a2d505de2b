"""The one exception whose message is meant for the user."""


class InputError(ValueError):
    """A value or a file cannot be used. The message names the cause."""
