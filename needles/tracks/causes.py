"""What commonly breaks the model, each with its evidence and with what to do."""

from collections.abc import Iterator

import numpy as np
from scipy.stats import rankdata

from ..arrays import Floats
from ..cautions import Caution, Code
from ..notation import number, with_error
from .contents import Tracks, counted
from .motion import Motion
from .observed import Speeds, finding
from .slopes import significant
from .survey import Survey


def named_causes(
    tracks: Tracks, survey: Survey, motion: Motion, speeds: Speeds
) -> Iterator[Caution]:
    yield from _of_the_film(tracks, survey)
    yield from _of_the_paths(tracks, survey, motion)
    yield from _of_the_sample(tracks, survey, motion, speeds)


def _of_the_film(tracks: Tracks, survey: Survey) -> Iterator[Caution]:
    census, length, time = survey.census, tracks.length_unit, tracks.time_unit
    if census.gap > 1:
        yield Caution(
            Code.SMOOTHED,
            f"The tracks look smoothed over about {census.gap} frames: each jolt is spread over "
            "that many. That can pass for swimming, so lags below "
            f"{number(census.gap * tracks.step)} {time} were not fitted. Use the raw positions "
            "if you have them.",
        )
    if wall := survey.wall:
        where = f"a layer {number(wall.width, 2)} {length} wide along {wall.across}"
        where = where if wall.across else f"a region {number(wall.width, 2)} {length} across"
        yield Caution(
            Code.WALLS,
            f"Walls hold the tracks in {where}: {wall.at_rim:.0%} of the points lie at its edge, "
            f"and {wall.evidence}. That lowers the speed, τ_rot and D. Keep only the parts of "
            "tracks that are far from the walls.",
        )
    own = census.swimming
    moving = np.flatnonzero(~census.idle & (own.weight > 0))
    durations, steps = census.paths.duration[moving], census.paths.square_step[moving]
    if census.any_swim and not wall and len(moving) > 10 and np.ptp(durations) and np.ptp(steps):
        agreement = np.corrcoef(rankdata(durations), rankdata(steps))[0, 1]
        short, long = (
            np.sqrt(max(np.average(own.product[third], weights=own.weight[third]), 0))
            for third in np.array_split(moving[np.argsort(durations)], 3)[::2]
        )
        if agreement * np.sqrt(len(moving) - 1) < -3 and long < 0.85 * short:
            yield Caution(
                Code.LEAVING,
                "Fast cells leave the field early, or are lost: the shortest third of the tracks "
                f"swims at about {number(short, 2)} {length}/{time}, and the longest at "
                f"{number(long, 2)}. So long lags show the slow cells and those that turn, and "
                "τ_rot is too short. Trust the speed between frames, or film a wider field.",
            )


def _of_the_paths(tracks: Tracks, survey: Survey, motion: Motion) -> Iterator[Caution]:
    directions, time = survey.directions, tracks.time_unit
    if circling := directions.circling:
        rate = f"{with_error(circling.rate, circling.error)} rad/{time}"
        yield Caution(
            Code.CIRCLING,
            f"The tracks circle at {rate}: each keeps turning one way, {circling.leftwards:.0%} "
            "of them from x towards y. τ_rot is that of the random turns alone. Near a surface, "
            "film further from it."
            if tracks.dimensions == 2
            else f"The tracks wind in helices, and turn at {rate}. That hides τ_rot: take the "
            "loss of direction as what the turning and the random turns do together.",
        )
    if not isinstance(rate_found := finding(directions.reversals), str):
        yield Caution(
            Code.REVERSALS,
            f"The swimmers reverse {with_error(*rate_found)} times per {time}: they go straight "
            "back more often than sideways. τ_rot is that of the line they swim along. For how "
            "far they get, take the loss of direction.",
        )
    elif survey.tail_first and _outlasts(motion.values.get("rate"), directions.loss):
        yield Caution(
            Code.REVERSALS,
            "The rods move both ways along their axis, which lasts longer than their direction of "
            "motion: they seem to reverse. These tracks do not give the rate, so v may be too low "
            "and D too high. Take the speed between frames, or film for longer.",
        )
    elif survey.tail_first:
        yield Caution(
            Code.TAIL_FIRST,
            f"{survey.tail_first:.0%} of the rods that advance move tail first, so the speed is a "
            "root mean square. If the orientation has no head, say so.",
        )


def _outlasts(axis: Floats | None, direction: Floats | None) -> bool:
    """Each is the rate at which it is lost."""
    return axis is not None and direction is not None and significant(direction - 1.3 * axis, 2)


def _of_the_sample(
    tracks: Tracks, survey: Survey, motion: Motion, speeds: Speeds
) -> Iterator[Caution]:
    census, unit = survey.census, f"{tracks.length_unit}/{tracks.time_unit}"
    advice = "Remove them, since D is a mean over all."
    if not isinstance(speeds.mean, str):
        advice = (
            f"Those that swim have {with_error(*speeds.mean)} {unit}, but v, τ_rot and D are of "
            "all tracks. Analyse the swimmers alone."
        )
    of_all = f"of {counted(tracks.count, 'track')}"
    if survey.many_stuck:
        yield Caution(
            Code.STUCK_CELLS,
            f"{census.stuck.sum():,} {of_all} are stuck or trapped: they get hardly further in "
            f"eight frames or more than in one. {advice}",
        )
    if survey.mixed:
        yield Caution(
            Code.MIXTURE,
            f"{census.diffusing.sum():,} {of_all} move without a sign of "
            f"swimming, and {census.swims.sum():,} swim. {advice}",
        )
    size = None if isinstance(speeds.spread, str) else speeds.spread[0]
    # Tracks that turn more also seem a little slower.
    if speeds.differ and not (survey.turning_spread and (size or 0) < 0.3):
        kind = "mean" if motion.speed_is_mean else "root mean square"
        yield Caution(
            Code.SPEEDS_DIFFER,
            f"Speeds differ{f' by {size:.0%}' if size else ''} from track to track, "
            f"and the theory has one speed. v is their {kind}: see the table of tracks.",
        )
    elif motion.speed_spread > 0.1 and not (survey.many_stuck or survey.mixed):
        yield Caution(
            Code.SPEEDS_DIFFER,
            f"Speeds along the axis differ by {motion.speed_spread:.0%}, between tracks or in "
            "time, and the theory has one speed. See the table of tracks.",
        )
    if survey.turning_spread and not (
        survey.directions.circling or survey.directions.reversals is not None
    ):
        yield Caution(
            Code.TURNING_DIFFERS,
            f"The rate at which the axis turns differs by {survey.turning_spread:.0%} from track "
            "to track, so τ_rot is from their mean rate. Analyse each kind of rod by itself.",
        )
