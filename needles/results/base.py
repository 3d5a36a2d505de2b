"""What a run, a sweep, a fit and an analysis of tracks have in common."""

import json
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from ..cautions import Caution, as_lines
from ..console import spelled
from ..errors import InputError
from ..export.table import Row, csv_text
from ..figures.model import Figure
from ..figures.sheet import Sheet
from ..locations import checked_path
from ..storage.atomic import refuse_overwrite, write_atomically
from . import display

if TYPE_CHECKING:
    from pandas import DataFrame

IMAGES = (".png", ".svg", ".pdf")
ENDINGS = (".csv", ".json", *IMAGES)
OVERWRITE = "pass overwrite=True to replace it"
_NUMERIC = (
    "kl",
    "k",
    "t (tau_rot0)",
    "value",
    "error",
    "dt (tau_rot0)",
    "step_bias",
    "persistence_length",
    "segments",
)

Value = TypeVar("Value")


class ByName(dict[str, Value]):
    """Each by its name, as a key or as an attribute."""

    def __getattr__(self, name: str) -> Value:
        if name not in self:
            raise AttributeError(name)
        return self[name]


class Result(ABC):
    """It has `estimates` by name, and `warnings`: sentences, each with a stable `code`."""

    PLOTS: ClassVar[Sequence[str]]
    _USUAL_PLOTS: ClassVar[Sequence[str]] = ()  # if not all

    if TYPE_CHECKING:

        @property
        def estimates(self) -> Mapping[str, Any]: ...
        @property
        def warnings(self) -> tuple[Caution, ...]: ...

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Plain values, fit for JSON."""

    @abstractmethod
    def _table(self) -> tuple[Sequence[str], Iterable[Row]]:
        """The columns and the rows."""

    @abstractmethod
    def _wide_table(self) -> Any:
        """Anything that makes a DataFrame."""

    @abstractmethod
    def _figures(self, name: str) -> list[Figure]:
        """None, one or several, for one of `PLOTS`."""

    @abstractmethod
    def _html(self) -> str:
        """The summary, without the warnings."""

    @abstractmethod
    def _text(self) -> str:
        """The same for a terminal."""

    def to_dataframe(self, *, wide: bool = False) -> "DataFrame":
        """The rows of the CSV file. If `wide`, a column for each curve, or estimate of a sweep."""
        import pandas as pd

        if wide:
            return pd.DataFrame(self._wide_table())
        columns, rows = self._table()
        numbers = {name: float for name in _NUMERIC if name in columns}
        return pd.DataFrame(list(rows), columns=list(columns)).astype(numbers)

    def plot(self, *names: str) -> Any:
        """HoloViews plots: the usual ones, or those of `PLOTS` that are named."""
        return display.plots(self._chosen(names or self._USUAL_PLOTS))

    def save(
        self,
        path: str | os.PathLike[str],
        *names: str,
        width: float | None = None,
        font_size: float | None = None,
        overwrite: bool = False,
    ) -> None:
        """Writes a table (.csv), all values (.json) or figures (.png, .svg, .pdf), by the ending.

        A run also writes a run file (.h5), and a page that replays it in a browser (.html).

        Figures are those of `PLOTS` that are named, or else all. `width` is that of the whole
        file in mm, such as 86 for a journal's column (default: 137 for each plot in a row), and
        `font_size` is in points (default: 8 with a width, and else 10).

        Without `overwrite`, it replaces a file only if nothing is lost by that.
        """
        path = checked_path("the file", path)
        if (ending := path.suffix.lower()) in IMAGES:
            contents = self._image(ending, names, Sheet.checked(width, font_size))
        else:
            contents = self.to_bytes(ending)
            refuse_figure_options(path, *names, width, font_size)
        if not (overwrite or self._supersedes(path, contents)):
            refuse_overwrite(path, OVERWRITE)
        write_atomically(path, contents)

    def to_bytes(self, ending: str, *names: str) -> bytes:
        """What `save` writes for this `ending`. An image has the plots `names`, or else all."""
        if checked_ending(ending) == ".json":
            return json.dumps(self.to_dict(), allow_nan=False).encode()
        if ending == ".csv":
            return csv_text(*self._table()).encode()
        return self._image(ending, names, Sheet())

    def _image(self, ending: str, names: Sequence[str], sheet: Sheet) -> bytes:
        from ..figures.images import image  # matplotlib takes a while to import

        if not (figures := self._chosen(names)):
            raise InputError(f"this result has nothing to draw for {', '.join(names)}")
        return image(figures, ending[1:], sheet)

    def _chosen(self, names: Sequence[str]) -> list[Figure]:
        if unknown := [str(name)[:40] for name in names if str(name) not in self.PLOTS]:
            raise InputError(f"a plot must be one of {', '.join(self.PLOTS)}, not {unknown[0]!r}")
        return [figure for name in names or self.PLOTS for figure in self._figures(name)]

    def _supersedes(self, path: Path, contents: bytes) -> bool:
        alike = path.is_file() and path.stat().st_size == len(contents)
        return alike and path.read_bytes() == contents

    def __repr__(self) -> str:
        return spelled("\n".join([self._text(), *as_lines(self.warnings)]))

    def _repr_html_(self) -> str:
        return self._html() + display.paragraph(as_lines(self.warnings), quoted=True)


def refuse_figure_options(path: Path, *options: object) -> None:
    if any(option is not None for option in options):
        raise InputError(
            f"the choice of plots, their axis and their size are for {', '.join(IMAGES)},"
            f" not for {path.name}"
        )


def checked_ending(ending: str, allowed: Sequence[str] = ENDINGS) -> str:
    if ending not in allowed:
        raise InputError(f"the name must end in one of {', '.join(allowed)}, not in {ending!r}")
    return ending
