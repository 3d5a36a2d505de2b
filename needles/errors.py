"""The exceptions whose messages are meant for the user."""

from collections.abc import Collection, Iterable


class InputError(ValueError):
    """A value or a file cannot be used. The message names the cause.

    >>> needles.predict(n_star=-1)
    Traceback (most recent call last):
    needles.errors.InputError: n_star must be a number from 0 to 2048, not '-1'
    """


class CallError(InputError, TypeError):
    """An option that does not exist, or an argument of the wrong type."""


class JamError(InputError):
    """A needle cannot finish its move. Kernels raise it, and so it brings its own message."""

    _cause = "needles touch exactly, and would collide for ever"

    def __str__(self) -> str:
        return (
            f"the run cannot go on: {self._cause}."
            " A run does not come to that by itself, so its file has been edited or damaged"
        )


class OverlapError(JamError):
    """Two rods are nearer to each other than their thickness."""

    _cause = "rods overlap"


def refuse_unknown(options: Iterable[str], known: Collection[str]) -> None:
    if unknown := [name for name in options if name not in known]:
        raise CallError(f"{unknown[0][:40]} is no option. They are {', '.join(known)}")
