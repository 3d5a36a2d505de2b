"""A run's result on standard output."""

import json

from ..export.text import summary
from ..runs.snapshot import Snapshot


def report(snapshot: Snapshot, *, as_json: bool) -> None:
    print(json.dumps(snapshot.to_dict(), allow_nan=False) if as_json else summary(snapshot))
