"""The exceptions whose messages are meant for the user."""


class InputError(ValueError):
    """A value or a file cannot be used. The message names the cause."""


class JamError(InputError):
    """A needle cannot finish its move. Kernels raise it, and so it brings its own message."""

    def __str__(self) -> str:
        return (
            "the run cannot go on: needles touch exactly, and would collide for ever."
            " A run does not come to that by itself, so its file has been edited or damaged"
        )


class OverlapError(JamError):
    """Two rods are nearer to each other than their thickness."""

    def __str__(self) -> str:
        return (
            "the run cannot go on: rods overlap."
            " A run does not come to that by itself, so its file has been edited or damaged"
        )
