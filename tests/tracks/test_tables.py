"""The same tracks, as programs and people store them."""

import numpy as np
import pandas as pd
import pytest

import needles
from needles import InputError
from needles.tracks.options import TrackOptions
from needles.tracks.readers.files import holds_tracks, read_dataframe, read_files
from tests.tracks.swimmers import UNITS, swim, table, warns

POSITIONS = swim(tracks=6, frames=12)[0].round(4)
RODS = table(POSITIONS)
TIMED = RODS.assign(frame=RODS.frame / 20)


def read(data, **options):
    if isinstance(data, pd.DataFrame):
        return read_dataframe(data, TrackOptions(**options))
    content = data.encode() if isinstance(data, str) else data
    return read_files([("file", content)], TrackOptions(**options))


def assert_same(tracks):
    np.testing.assert_allclose(tracks.positions, POSITIONS.reshape(-1, 2))
    np.testing.assert_allclose(tracks.ticks * tracks.step, TIMED.frame, atol=1e-9)
    assert (tracks.count, tracks.length_unit, tracks.time_unit) == (6, "µm", "s")
    assert tracks.warnings == []


def text(frame, *headings, **how):
    return frame.to_csv(index=False, header=list(headings) or True, **how)


def trackmate_csv():
    head = (
        "LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME\n"
        "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame\n"
        "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame\n"
        ",,,(quality),(micron),(micron),(micron),(sec),\n"
        "ID999,999,,1.0,3.0,4.0,0.0,0.0,0\n"
    )
    rows = RODS.sample(frac=1, random_state=1).itertuples()
    return head + "".join(f"ID{n},{n},{p},9.5,{x},{y},0.0,{f / 20},{f}\n" for n, p, f, x, y in rows)


def trackmate_tracks():
    particles = "".join(
        "<particle>"
        + "".join(
            f'<detection t="{f}" x="{x}" y="{y}" z="0.0" />' for f, (x, y) in enumerate(track)
        )
        + "</particle>"
        for track in POSITIONS
    )
    about = 'spaceUnits="µm" frameInterval="50.0" timeUnits="ms"'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<Tracks {about}>{particles}</Tracks>'


def trackmate_session(*further_links, shown=range(6)):
    spots = "".join(
        f'<Spot ID="{n}" FRAME="{f}" POSITION_T="{f / 20}" POSITION_X="{x}" POSITION_Y="{y}" '
        'POSITION_Z="0.0" />'
        for n, _, f, x, y in RODS.itertuples()
    )
    links = [[(n + 1, n) for n in range(12 * p, 12 * p + 11)] for p in range(6)]
    links[0] += further_links
    tracks = "".join(
        f'<Track TRACK_ID="{p}">'
        + "".join(f'<Edge SPOT_SOURCE_ID="{a}" SPOT_TARGET_ID="{b}" />' for a, b in edges)
        + "</Track>"
        for p, edges in enumerate(links)
    )
    kept = "".join(f'<TrackID TRACK_ID="{p}" />' for p in shown)
    return (
        '<?xml version="1.0"?><TrackMate><Model spatialunits="micron" timeunits="sec">'
        f"<AllSpots><SpotsInFrame>{spots}</SpotsInFrame></AllSpots><AllTracks>{tracks}</AllTracks>"
        f"<FilteredTracks>{kept}</FilteredTracks></Model></TrackMate>"
    )


NAMED = TIMED.assign(particle="rod " + RODS.particle.astype(str))
SCALED = RODS.assign(frame=RODS.frame * 50, x=RODS.x * 1000, y=RODS.y * 1000)
WITH_UNITS = {
    "TrackMate's CSV": trackmate_csv(),
    "TrackMate's tracks": trackmate_tracks(),
    "TrackMate's session": trackmate_session(),
    "names": text(NAMED, "Cell", "Time (s)", "X (µm)", "Y (µm)"),
    "a dated title": "3 May, dish 2\n" + text(NAMED, "id", "t/s", "x/um", "y/um", sep=";"),
    "MTrackJ": text(TIMED.assign(PID=RODS.frame), "TID", "t [sec]", "x [um]", "y（um）", "PID"),
    "German": text(TIMED, "Track", "t [s]", "x [µm]", "y [µm]", sep=";", decimal=","),
    "other units": text(SCALED, "id", "time_ms", "x_nm", "y_nm", sep="\t").encode("utf-16"),
    "units below": "track,time,x,y\n" + text(TIMED, "", "s", "um", "um"),
}
IN_FRAMES = {
    "trackpy": RODS.set_index("frame", drop=False)[["y", "x", "frame", "particle"]].to_csv(),
    "row numbers": RODS.to_csv(),
    "shuffled": text(RODS.sample(frac=1, random_state=1)),
    "seconds": text(TIMED, "id", "t", "x", "y"),
    "Mosaic": text(RODS, "Trajectory", "Frame", "x", "y"),
    "scikit-image": text(
        RODS[["particle", "frame", "y", "x"]], "label", "t", "centroid-0", "centroid-1"
    ),
    "a comment": "# id frame x y\n" + RODS.to_csv(index=False, header=False, sep=" "),
    "names once": text(RODS.assign(particle=RODS.particle.where(RODS.frame == 0))),
    "rows twice": text(pd.concat([RODS, RODS[:9]])),
    "two films": text(RODS.assign(movie=RODS.particle // 3, particle=RODS.particle % 3)),
}


@pytest.mark.parametrize("name", [*WITH_UNITS, *IN_FRAMES])
def test_files(name):
    data = (WITH_UNITS | IN_FRAMES)[name]
    tracks = read(data, **UNITS) if name in IN_FRAMES else read(data)
    if name == "two films":
        tracks.ticks %= 13
    assert_same(tracks)
    assert holds_tracks(data.encode() if isinstance(data, str) else data)


def test_an_isf_is_not_taken_for_tracks():
    assert not holds_tracks(b"q,t,F\n1,0.1,0.9\n1,0.2,0.8\n")


def test_a_workbook_with_notes(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "rods.xlsx") as book:
        pd.DataFrame({"gain": [1, 2], "power": [3, 4]}).to_excel(book, sheet_name="Notes")
        RODS.to_excel(book, sheet_name="Rods", startrow=2, index=False)
    assert_same(read(path, **UNITS))


def test_dataframes_are_left_as_they_were():
    before = RODS.copy()
    assert_same(read(RODS, **UNITS))
    assert_same(read(RODS.set_index(["particle", "frame"]), **UNITS))
    assert_same(read(RODS.convert_dtypes(), **UNITS))
    clock = pd.Timestamp("2024-01-01") + pd.to_timedelta(RODS.frame * 50, "ms")
    assert_same(read(RODS.drop(columns="frame").assign(time=clock), pixel_size=1))
    pd.testing.assert_frame_equal(RODS, before)


@pytest.mark.parametrize("columns", ["track,frame,x,y", "track=a,frame=2,x=C,y=d"])
def test_columns_can_be_named(columns):
    with pytest.raises(InputError, match="Settle it with columns"):
        read(text(RODS, *"abcd"))
    assert_same(read(text(RODS, *"abcd"), columns=columns, **UNITS))


def test_rounded_times_are_even():
    tracks = read(RODS.drop(columns="frame").assign(time_s=(RODS.frame / 30).round(3)))
    assert tracks.step == pytest.approx(1 / 30, rel=1e-3)
    assert list(tracks.ticks[:12]) == list(range(12))


@pytest.mark.parametrize("mark", [np.nan, 0, -1])
def test_a_lost_particle_is_a_gap(mark):
    lost = RODS.copy()
    lost.loc[[5, 30], ["x", "y"]] = mark
    tracks = read(lost, **UNITS)
    np.testing.assert_array_equal(tracks.ticks, RODS.frame.drop([5, 30]))


def test_trackmates_hidden_tracks_and_splits():
    assert read(trackmate_session(shown=[0, 1, 4])).names == ["0", "1", "4"]
    split = read(trackmate_session((5, 18)))
    assert list(np.diff(split.starts)) == [6, 6, 6, 6, 12, 12, 12, 12]
    assert split.names[:2] == ["0", "0 (2)"]


def test_a_periodic_box_is_asked_for():
    wrapped = table(swim(tracks=30)[0] % 15)
    with pytest.raises(InputError, match=r"periodic box.*Settle it with box"):
        read(wrapped)


def test_missing_units_are_said():
    result = needles.analyse(RODS)
    assert warns(result, "Times are in frames") and warns(result, "No unit is given")
    assert result.estimates.diffusivity.unit == "length unit²/frame"


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ("", {}, "empty"),
        (text(RODS.drop(columns="frame")), {}, "the frame or the time"),
        (text(RODS.drop(columns="particle")), {}, "several rows for one 'frame'"),
        (text(RODS) + "5,12,ca. 3,4\n", {}, "line 74: 'ca. 3' is not a number"),
        (text(RODS) + "5,12,3,5,4,5\n5,13,3,4\n", {}, "line 74 has 6 cells"),
        (text(RODS.assign(type=RODS.particle % 2)), {}, "2 types"),
        (WITH_UNITS["names"], {"pixel_size": 2}, "and yet a pixel size"),
        (WITH_UNITS["names"], {"frame_rate": 3}, "has its own unit"),
        (trackmate_session()[:900], {}, "truncated"),
        (text(RODS), {"frame_rate": -1}, "above 0"),
        (text(RODS), {"body_axis": "w"}, "x or y or z"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals_name_their_cause(data, options, message):
    with pytest.raises(InputError, match=message):
        read(data, **options)


def test_too_many_rows_are_refused_unparsed(monkeypatch):
    monkeypatch.setattr("needles.tracks.readers.files.MAX_ROWS", 50_000)
    with pytest.raises(InputError, match="limit of 50,000 rows"):
        read("id,frame,x,y\n" + "1,2,3.5,4.5\n" * 40_000 + "not parsed\n" * 50_000)
