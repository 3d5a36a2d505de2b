"""What is known of one kept run or sweep. It is stored beside the run files, as JSON."""

import json
import re
import time
import unicodedata
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

from needles.cautions import Cautions, Code
from needles.errors import InputError
from needles.measure.results import Method
from needles.parameters import Parameters, checked
from needles.runs.grid import identifying_names, label
from needles.runs.names import file_names
from needles.runs.progress import WorkState
from needles.runs.runfile import read_results
from needles.runs.snapshot import Snapshot
from needles.runs.sweep import relative_cost
from needles.storage.atomic import write_atomically
from needles.storage.hdf import DamagedError, require
from needles.storage.kept import record_from, stored_record
from needles.storage.schema import parameters_from, stored_parameters

RECORD_FILE = "kept.json"
ID_PATTERN = "[0-9a-f]{16}"
GOING = (WorkState.WAITING, WorkState.RUNNING)
_LONGEST_NAME = 80
_REORDERING = "[\u202a-\u202e\u2066-\u2069]"  # these would turn the rest of a line around


@dataclass
class Outcome:
    """How far one point has come. Estimates are a value and its error."""

    fraction: float = 0.0
    tau_rot: tuple[float, float | None] | None = None
    d_eff: tuple[float, float | None] | None = None
    inferred: bool = False  # whether d_eff comes from tau_rot
    error: str = ""
    provisional: bool = False
    # Each is a code and a sentence. None in a record from before release 0.3.
    warnings: list[tuple[str, str]] | None = None

    def take(self, snapshot: Snapshot) -> None:
        tau_rot, d_eff = snapshot.estimates.tau_rot, snapshot.estimates.d_eff
        self.tau_rot = None if tau_rot.value is None else (tau_rot.value, tau_rot.error)
        self.d_eff = None if d_eff.value is None else (d_eff.value, d_eff.error)
        self.inferred = d_eff.method == Method.INFERRED
        self.provisional = snapshot.estimates.provisional
        lasting = (one for one in snapshot.warnings if one.code != Code.UNFINISHED)
        self.warnings = [(one.code.value, str(one)) for one in lasting]


@dataclass(eq=False)
class Record:
    """A kept run is a sweep of one point. Its folder is DATA/runs/VISITOR/ID."""

    folder: Path
    name: str
    points: list[Parameters]
    is_sweep: bool
    kl: float
    disk_bytes: int  # the most that it may need, and once it has finished what it does use
    memory_bytes: int
    outcomes: list[Outcome]
    state: WorkState = WorkState.WAITING
    error: str = ""
    created: float = field(default_factory=time.time)

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def owner(self) -> str:
        return self.folder.parent.name

    @cached_property
    def _costs(self) -> list[float]:
        return [relative_cost(point) for point in self.points]

    @cached_property
    def file_names(self) -> dict[Parameters, str]:
        return dict(zip(self.points, file_names(self.points), strict=True))

    @cached_property
    def identifying_names(self) -> tuple[str, ...]:
        return identifying_names(self.points)

    @property
    def fraction(self) -> float:
        """Of the work for all points."""
        pairs = zip(self._costs, self.outcomes, strict=True)
        return sum(cost * outcome.fraction for cost, outcome in pairs) / (sum(self._costs) or 1)

    @property
    def warnings(self) -> Cautions:
        found = Cautions()
        for point, outcome in zip(self.points, self.outcomes, strict=True):
            where = f"{label(point, self.identifying_names)}: " if self.is_sweep else ""
            failed = [(Code.FAILED.value, outcome.error)] if where and outcome.error else []
            for code, sentence in (*(outcome.warnings or ()), *failed):
                if code in set(Code):  # a later release may know more
                    found.add(Code(code), where + sentence)
        return found

    def catch_up(self) -> None:
        """Takes from the run files the warnings that an older record lacks."""
        for point, outcome in zip(self.points, self.outcomes, strict=True):
            if outcome.warnings is None and outcome.fraction:
                with suppress(InputError):
                    outcome.take(read_results(self.path_of(point)).snapshot)
                    self.save()

    def path_of(self, point: Parameters) -> Path:
        return self.folder / self.file_names[point]

    def save(self) -> None:
        points = [stored_parameters(point) for point in self.points]
        contents = stored_record(asdict(self) | {"points": points})
        write_atomically(self.folder / RECORD_FILE, json.dumps(contents, indent=1).encode())

    @classmethod
    def load(cls, folder: Path) -> "Record":
        try:
            contents = record_from(json.loads((folder / RECORD_FILE).read_bytes()))
            require(contents["state"] in set(WorkState), "its state is unknown")
            contents["state"] = WorkState(contents["state"])
            require(0 < len(contents["points"]) == len(contents["outcomes"]), "a point is missing")
            contents["points"] = [parameters_from(point) for point in contents["points"]]
            require(len(set(contents["points"])) == len(contents["points"]), "a point is repeated")
            contents["outcomes"] = [Outcome(**outcome) for outcome in contents["outcomes"]]
            contents["name"] = checked_name(contents["name"])
            contents["kl"] = checked("kl", contents["kl"])
        except (OSError, ValueError, TypeError, DamagedError) as error:
            raise InputError(f"cannot read {folder / RECORD_FILE}: {error}") from error
        return cls(folder, **contents)


def checked_name(text: str) -> str:
    """One line of text. It is never part of a path on the server."""
    kept = (" " if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in text)
    name = " ".join(re.sub(_REORDERING, "", "".join(kept)).split())
    if not 0 < len(name) <= _LONGEST_NAME:
        raise InputError(f"A name must have from 1 to {_LONGEST_NAME} characters.")
    return name
