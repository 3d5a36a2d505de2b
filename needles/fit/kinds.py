"""Whether data are an ISF, a structure function or an intensity correlation."""

import numpy as np

from ..arrays import Floats
from ..cautions import Cautions, Code
from ..reading.options import Question
from .readers.options import KINDS

KIND_NAMES = {
    "isf": "ISF F(q,t)",
    "ddm": "DDM structure function D(q,t)",
    "g2": "intensity correlation g2(q,t)",
}


def guessed_kind(
    t: Floats, values: Floats, hint: str | None, notices: list[str], warnings: Cautions
) -> str:
    """From the shape of the curves, and from a `hint` in a name: "g2" or "correlation"."""
    curves = [row[np.isfinite(row)] for row in values]
    ends = np.array([(c[:2].mean(), c[-(c.size // 4) :].mean()) for c in curves if c.size >= 4])
    first, last = ends.T
    start, floor = np.median(first), np.quantile(last, 0.2)
    decays = np.mean(last < first) > 0.7
    if np.mean(last > first) > 0.7:
        kind, reason = "ddm", "they rise with the lag"
    elif decays and hint == "g2":
        kind, reason = "g2", "a name or a title says so"
        if abs(start - 1) < 0.05 and floor < 0.5:  # G2 is also a well of a plate
            warnings.add(
                Code.DOUBTFUL_KIND,
                "Only a name or a title says that these data are g2 − 1, and they start at 1 as "
                "F(q,t) does. If they are F, the rates are half the true ones: set the kind.",
            )
    elif decays and start > 1.005 and 0.97 < floor < 1 + (start - 1) / 2 and start < 4:
        kind, reason = "g2", "they decay to 1"
    elif decays and hint == "correlation":
        raise Question("a correlation function may be F(q,t) or g2, which is F²", "kind", KINDS)
    elif decays and 0.2 < start < 1.5:
        kind, reason = "isf", "they decay from about 1"
        # Cameras are slower than this, and correlators give g2.
        if abs(start - 1) > 0.05 or 1e-8 < t[0] < 1e-4:
            warnings.add(
                Code.DOUBTFUL_KIND,
                "Nothing says that these data are F(q,t). If they are g2 − 1, from light "
                "scattering or XPCS, the rates are twice too high: set the kind to g2.",
            )
    else:
        cause = "the data neither rise with the lag like D(q,t) nor decay from 1 like F(q,t)"
        raise Question(cause, "kind", KINDS)
    notices.append(f"Took the data as the {KIND_NAMES[kind]}, since {reason}.")
    return kind
