"""`needles.analyse`, and its result, which shows, plots and saves itself."""

import os
from dataclasses import dataclass, fields, replace
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..console import spelled
from ..errors import InputError
from ..results import display
from ..storage.atomic import refuse_overwrite, write_atomically
from . import report
from .analysis import Analysis, Wavenumbers, analyse_tracks, wavenumbers
from .figures import NAMES, figures
from .options import TrackOptions
from .readers.files import read_dataframe, read_file

if TYPE_CHECKING:
    from pandas import DataFrame

ENDINGS = (".csv", ".json", ".png", ".svg", ".pdf")


@dataclass(frozen=True, repr=False)
class TrackResult(Analysis):
    """The `estimates`, `curves` and `warnings` of tracks. docs/tracks.md describes it."""

    def to_dict(self) -> dict[str, Any]:
        """What `needles analyse --json` prints."""
        return report.as_dict(self)

    def to_dataframe(self, *, wide: bool = False) -> "DataFrame":
        """The rows of the CSV export. If `wide`, a row for each lag and a column for each curve."""
        import pandas as pd

        if wide:
            return pd.DataFrame(report.by_lag(self))
        return pd.DataFrame(list(report.rows(self)), columns=list(report.COLUMNS))

    def plot(self, *names: str, k: Wavenumbers = None) -> Any:
        """HoloViews plots with the theory: "msd", "ocf", "body" and "isf", or by default all."""
        shown = replace(self, k=wavenumbers(k) or self.k)
        if not (found := figures(shown, tuple(display.checked_names(names, NAMES)) or NAMES)):
            raise InputError("that plot needs an orientation, which these tracks do not have")
        return display.plots(found)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Writes a table (.csv), the result (.json) or the figures (.png, .svg, .pdf)."""
        path = Path(path).expanduser()
        if not overwrite:
            refuse_overwrite(path, "pass overwrite=True to replace it")
        write_atomically(path, contents(self, checked_ending(path)))

    def __repr__(self) -> str:
        return spelled("\n  ".join(self.understood) + "\n\n" + report.summary(self))

    def _repr_html_(self) -> str:
        understood = display.paragraph(self.understood, quoted=True)
        warnings = "".join(f"<p><b>Warning:</b> {escape(text)}</p>" for text in self.warnings)
        return understood + display.table(report.estimate_rows(self)) + warnings


def checked_ending(path: Path) -> str:
    if (ending := path.suffix.lower()) not in ENDINGS:
        raise InputError(
            f"the output must end in one of {', '.join(ENDINGS)}: {path.name} does not"
        )
    return ending


def contents(analysis: Analysis, ending: str) -> bytes:
    if ending in (".csv", ".json"):
        return (report.as_csv if ending == ".csv" else report.as_json)(analysis).encode()
    from ..figures.images import image  # matplotlib takes a while to import

    return image(figures(analysis), ending[1:])


def analyse(
    tracks: "str | os.PathLike[str] | DataFrame", *, k: Wavenumbers = None, **options: Any
) -> TrackResult:
    """The curves and the motility of tracks, from a file or a DataFrame with a point in each row.

    `k` are the wavenumbers of the ISF. The options are those of `needles analyse`: frame_rate,
    pixel_size, columns, body_axis, remove_drift and the others in docs/tracks.md.
    """
    known = [field.name for field in fields(TrackOptions)]
    if unknown := [name for name in options if name not in known]:
        raise InputError(f"{unknown[0]} is no option. They are k, {', '.join(known)}")
    asked, shown = TrackOptions(**options), wavenumbers(k)
    if isinstance(tracks, str | os.PathLike):
        path = Path(tracks).expanduser()
        found = read_file(path.name, path, asked)
    elif hasattr(tracks, "columns") and hasattr(tracks, "iloc"):
        found = read_dataframe(tracks, asked)
    else:
        raise InputError(f"tracks must be a path or a DataFrame, not {type(tracks).__name__}")
    return TrackResult(**vars(analyse_tracks(found, shown)))
