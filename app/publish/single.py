"""One run as a page of its own."""

from collections.abc import Callable

from needles.arrays import Floats
from needles.errors import InputError
from needles.parameters import PHYSICS, RUN_SETTINGS, describe
from needles.runs.snapshot import Snapshot

from .document import one_file
from .scenes import Contents
from .shoots import Place, put_together, shoot
from .takes import take_of

WAVENUMBERS = (0.001, 0.01, 0.05, 0.1, 0.15, 0.2, 0.5, 1, 2, 4, 8, 20, 50, 100)
_SECONDS = 21
_MOST_NEEDLES = 60_000


def run_page(
    run: Snapshot, start: Floats | None = None, rest: Callable[[], object] = lambda: None
) -> bytes:
    """It opens at the run's first wavenumber. `start` saves settling thick rods again."""
    if run.plan.needles > _MOST_NEEDLES:
        raise InputError(
            f"a page can show {_MOST_NEEDLES:,} needles, and this run has {run.plan.needles:,}"
        )
    wavenumbers = sorted({*WAVENUMBERS, *run.kl})
    address = {name: str(getattr(run.parameters, name)) for name in RUN_SETTINGS}
    place = Place(address | {"kl": str(run.kl[0])}, wavenumbers=wavenumbers)
    contents = Contents({"live": {"kl": wavenumbers}})
    footage = shoot([place], contents, take_of(run, start, rest), _SECONDS, rest)
    title = f"Crowded needles, recorded: {describe(run.parameters, (*PHYSICS, 'seed'))}"
    return one_file(put_together(title, [footage], contents))
