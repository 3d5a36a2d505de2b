"""Lists a public function's arguments in its `help`, from the tables that define them."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


def with_arguments(**meanings: str) -> Callable[[Function], Function]:
    """Puts them before the docstring's example."""

    def document(function: Function) -> Function:
        entries = [f"{name}: {meaning}" for name, meaning in meanings.items()]
        wrapped = (textwrap.fill(entry, 92, subsequent_indent="    ") for entry in entries)
        listed = textwrap.indent("\n".join(wrapped), "    ")
        text = inspect.getdoc(function) or ""
        function.__doc__ = text.replace(">>>", f"Arguments:\n{listed}\n\n>>>", 1)
        return function

    return document
