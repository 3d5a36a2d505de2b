"""Gives a bare matrix its axes, from the vectors that came with it or from the options."""

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...reading.options import Question, quoted
from ...reading.units import Scale
from .block import only
from .contents import Array, Points, matrix_points, other_axis
from .labels import Label, scale_of_words
from .options import AXES, ReadOptions
from .rings import cddm_points
from .tables import check_unaltered, hint, long_points, repeats

_AXIS_NAMES = {"q": "the wave numbers", "t": "the lags"}


def assemble(arrays: list[Array], options: ReadOptions) -> Points:
    vectors = [array for array in arrays if array.values.ndim == 1]
    matrices = [array for array in arrays if array.values.ndim == 2]
    if not matrices and (cubes := [array for array in arrays if array.values.ndim == 3]):
        return _from_cube(cubes, vectors, options)
    matrix, passed_over = _choose_matrix(matrices, vectors, options)
    errors = _choose_errors(matrix, matrices, options)
    q, t = _choose_axes(matrix, vectors, options)

    points = _join(matrix, errors, q, t, options)
    named = {"values": matrix, "errors": errors, "q": q, "lags": t}
    origins = [f"{role} from {quoted(array.name)}" for role, array in named.items() if array]
    points.layout = "; ".join([", ".join(origins), points.layout][len(origins) == 1 :])
    check_unaltered(matrix.label, matrix.name)
    points.kind, points.hint = matrix.label.kind, hint([matrix.label])
    # A word such as "ring" in the name of a matrix says nothing of the list beside it.
    shared = {axis: matrix.label.scale(axis) for axis in AXES}
    if q and not matrix.label.axes:
        shared = {axis: x if x.unit else Scale() for axis, x in shared.items()}
    points.q_scale = (_q_scale(q, options) if q else points.q_scale).otherwise(shared["q"])
    points.t_scale = (t.label.t if t else Scale()).otherwise(shared["t"])
    points.frame_rate = only({float(array.values) for array in arrays if array.values.ndim == 0})
    if passed_over:
        points.notices.append(f"Left out {', '.join(map(quoted, passed_over[:4]))}.")
    return points


def _q_scale(q: Array, options: ReadOptions) -> Scale:
    """A list that was taken as q only because it fits may be named as something else."""
    if q.label.axis == "q" or options.q_from or options.q_values is not None:
        return q.label.q
    return scale_of_words(q.name.rpartition("/")[2])


def _from_cube(cubes: list[Array], vectors: list[Array], options: ReadOptions) -> Points:
    cube = _named(cubes, options, "values_from") or cubes[0]
    if len(cubes) > 1 and not options.values_from:
        raise Question("several arrays could be the data", "values_from", [c.name for c in cubes])
    lags = [vector for vector in vectors if vector.values.size == cube.values.shape[2]]
    if len(lags) > 1 and not options.t_from:
        raise Question("several lists could be the lags", "t_from", [v.name for v in lags])
    return cddm_points(cube, _named(lags, options, "t_from") or next(iter(lags), None))


def _named(arrays: list[Array], options: ReadOptions, option: str) -> Array | None:
    name = getattr(options, option)
    if name is None:
        return None
    for array in arrays:
        if array.name == name.replace("\\", "/").rpartition("/")[2] or array.name == name:
            return array
    raise Question(f"there is no {quoted(name)}", option, [array.name for array in arrays])


def _choose_matrix(
    matrices: list[Array], vectors: list[Array], options: ReadOptions
) -> tuple[Array, list[str]]:
    if not matrices:
        raise InputError("there is no matrix of values over q and lag, only lists of numbers")
    if chosen := _named(matrices, options, "values_from"):
        return chosen, []
    lag_counts = {vector.values.size for vector in vectors if vector.label.axis == "t"}
    data = [m for m in matrices if m.label.quantity != "error" and m.name != options.errors_from]
    data = [m for m in data if lag_counts & set(m.values.shape)] or data or matrices
    # An ISF that is stored beside D(q,t) was derived from it, with a guess of A and B.
    best = (
        [matrix for matrix in data if matrix.label.kind == (options.kind or "ddm")]
        or [matrix for matrix in data if matrix.label.kind]
        or data
    )
    if len(best) > 1:
        raise Question("several matrices could be the data", "values_from", [m.name for m in best])
    return best[0], [matrix.name for matrix in data if matrix is not best[0]]


def _choose_errors(matrix: Array, matrices: list[Array], options: ReadOptions) -> Array | None:
    alike = [m for m in matrices if m is not matrix and m.values.shape == matrix.values.shape]
    if chosen := _named(alike, options, "errors_from"):
        return chosen
    errors = [m for m in alike if m.label.quantity == "error"]
    if len(errors) > 1:
        raise Question("several matrices could be errors", "errors_from", [m.name for m in errors])
    return errors[0] if errors else None


def _choose_axes(matrix: Array, vectors: list[Array], options: ReadOptions) -> list[Array | None]:
    shape = matrix.values.shape
    fitting = [v for v in vectors if v.values.size in shape or v.values.size + 1 in shape]
    fitting = [v for v in fitting if v.name in matrix.dimensions] or fitting
    chosen = {axis: _named(vectors, options, f"{axis}_from") for axis in AXES}
    # An option for q is applied later, to the file's own q where it has one.
    has_q = any(vector.label.axis == "q" for vector in fitting)
    if options.q_values is not None and not (has_q or chosen["q"]):
        chosen["q"] = Array("the list given", np.array(options.q_values, dtype=float), Label())
    wanted = [axis for axis in AXES if axis == "t" or options.image_width is None or has_q]

    for axis in wanted:
        named = [v for v in fitting if v.label.axis == axis]
        named = [v for v in named if v.values.size in shape] or named
        if not chosen[axis] and len(named) > 1:
            cause = f"several lists could be {_AXIS_NAMES[axis]}"
            raise Question(cause, f"{axis}_from", [vector.name for vector in named])
        # One that is named as this axis but does not fit gets its own message later.
        misfits = [v for v in vectors if v.label.axis == axis]
        chosen[axis] = chosen[axis] or next(iter(named or misfits), None)

    taken = [array.name for array in chosen.values() if array]
    spare = [vector for vector in fitting if vector.name not in taken]
    missing = [axis for axis in wanted if not chosen[axis]]
    if len(missing) == len(spare) == 1:
        chosen[missing[0]] = spare[0]
    elif missing and spare:
        cause = f"nothing says which list holds {_AXIS_NAMES[missing[-1]]}"
        raise Question(cause, f"{missing[-1]}_from", [vector.name for vector in spare])
    return [chosen[axis] for axis in AXES]


def _join(
    matrix: Array, errors: Array | None, q: Array | None, t: Array | None, options: ReadOptions
) -> Points:
    if not q and options.image_width is None:
        return _with_own_axes(matrix, t, options)

    rows = _row_axis(matrix, q, t, options)
    values, sigmas = matrix.values, errors.values if errors else None
    if t:
        lags = t.values
    else:
        edge, rest = (np.s_[0], np.s_[1:]) if rows == "q" else (np.s_[:, 0], np.s_[:, 1:])
        lags, values, sigmas = values[edge], values[rest], None if sigmas is None else sigmas[rest]
        if not _is_monotonic(lags) and matrix.label.axis != "t":
            raise InputError(
                "the lags are missing: add their file, or put them in the first column"
            )
    wave_numbers = q.values if q else np.arange(values.shape[0 if rows == "q" else 1], dtype=float)
    down, across = (wave_numbers, lags) if rows == "q" else (lags, wave_numbers)
    points = matrix_points(matrix.name, rows, down, across, values, sigmas)
    if not q:
        points.q_scale = Scale(form="ring")
    return points


def _row_axis(matrix: Array, q: Array | None, t: Array | None, options: ReadOptions) -> str:
    def fits(lags: int, wave_numbers: int) -> bool:
        q_fits = not q or q.values.size + (not t) == wave_numbers
        return q_fits and (not t or t.values.size == lags)

    shape = matrix.values.shape
    possible = [rows for rows, sizes in (("t", shape), ("q", shape[::-1])) if fits(*sizes)]
    if options.rows:
        possible = [rows for rows in possible if rows == options.rows]
    elif t and t.name in matrix.dimensions:
        return "t" if matrix.dimensions[0] == t.name else "q"
    elif len(possible) > 1 and not t:
        edges = {"t": matrix.values[:, 0], "q": matrix.values[0]}
        possible = [rows for rows in possible if _is_monotonic(edges[rows])] or possible
    if not possible:
        sizes = [f"{a.values.size} values in {quoted(a.name)}" for a in (q, t) if a]
        down = f" with {options.rows} down the rows" if options.rows else ""
        raise InputError(
            f"the {shape[0]} × {shape[1]} matrix{down} does not match the {' and '.join(sizes)}"
        )
    if len(possible) > 1:
        raise Question("either q or the lag could run down the rows", "rows", AXES)
    return possible[0]


def _with_own_axes(matrix: Array, lags: Array | None, options: ReadOptions) -> Points:
    """A matrix without headings that holds its axes: as a long table, or along two edges."""
    values = matrix.values
    headless = not lags and matrix.label.axis is None
    columns = [values[:, 0], values[:, 1]]
    is_long = headless and values.shape[1] in (3, 4) and all(map(repeats, columns))
    cornered = not values[0, 0] > 0 and np.isfinite(values[0, 1:]).any()
    is_wide = headless and cornered and _is_monotonic(values[0, 1:], values[1:, 0])
    if not (is_long or is_wide):
        if options.pixel_size is not None:
            raise Question("q follows from the pixel size only with the image width", "image_width")
        raise Question(
            "the wave numbers are missing: add their file, give the pixel size and the image "
            "width, or list them",
            "q_values",
        )
    if options.rows is None:
        raise Question("nothing says whether the first column is q or the lag", "rows", AXES)
    if not is_long:
        return matrix_points(
            matrix.name, options.rows, values[1:, 0], values[0, 1:], values[1:, 1:]
        )
    q, t = columns if options.rows == "q" else columns[::-1]
    errors = values[:, 3] if values.shape[1] == 4 else None
    points = long_points(matrix.name, q, t, values[:, 2], errors)
    order = [options.rows, other_axis(options.rows), "values", "errors"][: values.shape[1]]
    points.layout = f"a long table with the columns {', '.join(order)}"
    return points


def _is_monotonic(*candidates: Floats) -> bool:
    """Whether any of them only rises or only falls, as an axis does and noisy data do not."""
    steps = [np.diff(values[np.isfinite(values)]) for values in candidates]
    return any(np.all(step > 0) or np.all(step < 0) for step in steps)
