"""What the manuals and sources of LAMMPS, HOOMD-blue, TrackMate and others say of their files."""

import gzip

import numpy as np
import pandas as pd
import pytest

from needles import InputError
from needles.export.trajectory import gsd_hoomd
from needles.tracks.options import TrackOptions
from needles.tracks.readers.files import read_dataframe, read_files
from tests.tracks.swimmers import swim, table, warns

POSITIONS, AXES = swim(3, tracks=8, frames=24)
FLAT = POSITIONS[..., :2]
SIDE = 4.0
IMAGES, INSIDE = np.divmod(POSITIONS, SIDE)
# The half turn about the bisector of x and the rod takes one to the other.
TURNS = np.dstack([0 * AXES[..., 0], AXES + np.eye(3)[0]])
TURNS /= np.linalg.norm(TURNS, axis=2, keepdims=True)


def read(*contents, names=None, **options):
    files = [one.encode() if isinstance(one, str) else one for one in contents]
    names = names or [f"file{number}" for number in range(len(files))]
    return read_files(list(zip(names, files, strict=True)), TrackOptions(**options))


def dump(headings, *parts, steps=range(0, 240, 10), ids=range(1, 9), box=lambda _: (0, SIDE, 0)):
    """`parts` are [atom, frame, column]. `box` gives a frame's bounds and its tilt xy."""
    values, text = np.dstack([np.asarray(part, object) for part in parts]), ""
    for frame, step in enumerate(steps):
        low, high, tilt = box(frame)
        text += (
            f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n{len(values)}\n"
            f"ITEM: BOX BOUNDS xy xz yz pp pp pp\n"
            f"{low + min(tilt, 0)} {high + max(tilt, 0)} {tilt}\n"
            f"{low} {high} 0\n{low} {high} 0\nITEM: ATOMS id {headings}\n"
        )
        for atom, row in zip(ids, values[:, frame], strict=True):
            text += " ".join(map(str, [atom, *row])) + "\n"
    return text


def each(*values):
    """The same columns in every row."""
    return np.tile(values, (8, 24, 1))


def assert_steps(tracks, truth=POSITIONS, atol=1e-5):
    found = tracks.positions.reshape(truth.shape)
    np.testing.assert_allclose(np.diff(found, axis=1), np.diff(truth, axis=1), atol=atol)


FLAGS = (IMAGES - IMAGES[:, 12:13] + 1024) % 1024 - 512
COORDINATES = {
    "x y z ix iy iz": (INSIDE, FLAGS),
    "xu yu zu": (INSIDE + SIDE * FLAGS,),
    "xu yu z": (FLAT, INSIDE[..., 2]),
    "xs yu zsu": (INSIDE[..., 0] / SIDE, POSITIONS[..., 1], POSITIONS[..., 2] / SIDE),
    "x y z iy": (INSIDE, IMAGES[..., 1]),
}


@pytest.mark.parametrize("headings", COORDINATES)
def test_each_coordinate_has_its_own_form_and_flags_roll_over(headings):
    assert np.ptp(FLAGS, axis=1).max() == 1023
    tracks = read(dump(headings, *COORDINATES[headings]), time_step=0.005)
    assert_steps(tracks)
    assert tracks.warnings == []


def test_a_chosen_coordinate_keeps_its_form():
    text = dump("xu yu zu xs", each(0), POSITIONS[..., 1:], INSIDE[..., 0] / SIDE)
    assert_steps(read(text, columns="x=xs"))


@pytest.mark.parametrize("headings", ["xu yu z", "xs ys"])
def test_a_tilted_box_needs_whole_positions(headings):
    text = dump(headings, INSIDE[..., : len(headings.split())], box=lambda _: (0, SIDE, 1))
    with pytest.raises(InputError, match="tilted box"):
        read(text.replace("4.0 0\n0", "4.0 1\n0"))


@pytest.mark.parametrize("headings", ["x y z ix iy iz", "xu yu zu", "x y z"])
def test_a_box_that_breathes_moves_no_distant_particle(headings):
    sides = SIDE * (1 + 0.001 * (np.arange(24) % 2))[:, None]
    inside = 1000 + (INSIDE / SIDE - 0.5) * sides
    parts = (inside + IMAGES * sides,) if "xu" in headings else (inside, IMAGES)
    parts = parts[: 1 + ("ix" in headings)]
    bounds = 1000 + sides * [-0.5, 0.5]
    tracks = read(dump(headings, *parts, box=lambda frame: (*bounds[frame], 0)))
    assert_steps(tracks, atol=0.01)  # the flags would make it 0.1
    assert warns(tracks, "The box changes, by up to 0.1%")


def test_a_tilt_that_flips_moves_nothing():
    tilts = np.where(np.arange(24) < 10, SIDE / 2, -SIDE / 2)
    edges = np.array([[[SIDE, 0, 0], [tilt, SIDE, 0], [0, 0, SIDE]] for tilt in tilts])
    images, shares = np.divmod(np.einsum("afi,fij->afj", POSITIONS, np.linalg.inv(edges)), 1)
    text = dump("xs ys zs ix iy iz", shares, images, box=lambda frame: (0, SIDE, tilts[frame]))
    tracks = read(text, time_step=1)
    assert_steps(tracks)
    assert tracks.warnings == []


def array(name, size):
    return " ".join(f"{name}[{number + 1}]" for number in range(size))


THIN = each(1, 0.02, 0.02)
ORIENTATIONS = {
    f"{array('c_size', 3)} {array('c_turn', 4)}": (THIN, TURNS),
    f"{array('c_size', 3)} {array('f_u', 3)}": (THIN, AXES),
    f"{array('c_size', 3)} mux muy muz": (THIN, AXES),
    array("c_all", 7): (THIN, TURNS),
    array("c_last", 4): (TURNS[..., [1, 2, 3, 0]],),
}


@pytest.mark.parametrize("headings", ORIENTATIONS)
def test_the_axis_is_found_among_computes(headings):
    tracks = read(dump(f"xu yu zu {headings}", POSITIONS, *ORIENTATIONS[headings]))
    np.testing.assert_allclose(tracks.axes.reshape(AXES.shape), AXES, atol=1e-6)


@pytest.mark.parametrize("heading", ["typelabel", "element", "type"])
def test_types_may_be_words(heading):
    words = np.repeat(["rod", "dust"], [3 * 24, 5 * 24]).reshape(8, 24)
    text = dump(f"{heading} xu yu zu", words, POSITIONS)
    with pytest.raises(InputError, match=r"2 types.*\(rod, dust, all\)"):
        read(text)
    assert_steps(read(text, type="rod"), POSITIONS[:3])


@pytest.mark.parametrize("first", [0, 5000])
def test_a_reset_timestep_loses_no_row(first):
    steps = [*range(first, first + 80, 10), *range(0, 160, 10)]
    tracks = read(dump("xu yu zu", POSITIONS, steps=steps))
    assert list(np.diff(tracks.starts)) == [8] * 8 + [16] * 8
    assert warns(tracks, f"timestep was reset, from {first + 70:,} to 0")
    assert tracks.names[-1] == "run 2: 8"


def test_only_molecules_of_several_atoms_get_a_warning():
    atoms = np.indices((8, 24))[0]
    assert warns(read(dump("mol xu yu zu", atoms // 2, POSITIONS)), "each molecule")
    assert not warns(read(dump("mol xu yu zu", atoms, POSITIONS)), "each molecule")


def stretch(start, end):
    return dump("x y z", INSIDE[:, start:end], steps=range(10 * start, 10 * end, 10))


BY_NAME = [stretch(frame, frame + 1) for frame in sorted(range(24), key=str)]
PIECES = {
    "a file for each step": BY_NAME,
    "those joined": ["".join(BY_NAME)],
    "a run that goes on": [stretch(9, 24), stretch(0, 10)],
    "processors": [dump("x y z", INSIDE[n::2], ids=range(n + 1, 9, 2)) for n in range(2)],
}


@pytest.mark.parametrize("kind", PIECES)
def test_pieces_of_one_run(kind):
    first, *others = PIECES[kind]
    tracks = read(f"ITEM: UNITS\nmicro\n{first}", *others, time_step=1)
    assert_steps(tracks)
    assert (tracks.names, tracks.length_unit, tracks.warnings) == (list("12345678"), "µm", [])


def test_replicas_in_boxes_of_their_own():
    wide = dump("x y z", POSITIONS[::-1] % 7, box=lambda _: (0, 7, 0))
    tracks = read(stretch(0, 24), wide, names=["dump", "dump"], time_step=1)
    assert_steps(tracks, np.vstack([POSITIONS, POSITIONS[::-1]]))
    assert (tracks.names[::8], tracks.warnings) == (["dump: 1", "dump (2): 1"], [])


def gsd(path, positions, *, step=10, box=SIDE, **later):
    """`later` are a particle's fields by frame. Those that run out are left to the reader."""
    hoomd = gsd_hoomd()
    with hoomd.open(path, "w") as file:
        for index in range(24):
            frame = hoomd.Frame()
            frame.configuration.step = step * index
            frame.configuration.box = box and [box, box, box, 0, 0, 0]
            frame.particles.N, frame.particles.position = 8, positions[:, index]
            for name, values in later.items():
                if index < values.shape[1]:
                    setattr(frame.particles, name, values[:, index])
            file.append(frame)
    return path


def test_gsd_with_fields_in_its_first_frame_only(tmp_path):
    first = {"image": IMAGES[:, :1], "orientation": TURNS[:, :1]}
    tracks = read(gsd(tmp_path / "a.gsd", INSIDE - SIDE / 2, **first))
    assert_steps(tracks)
    assert tracks.axes is None and warns(tracks, "Only the first frame has orientations")


def test_the_orientation_can_be_left_out_of_any_format(tmp_path):
    path = gsd(tmp_path / "a.gsd", INSIDE - SIDE / 2, orientation=TURNS)
    assert read(path).axes is not None and read(path, columns="orientation=none").axes is None


def test_gsd_without_a_box_or_steps(tmp_path):
    tracks = read(gsd(tmp_path / "a.gsd", POSITIONS, step=0, box=None), frame_rate=20)
    assert_steps(tracks, atol=1e-4)
    assert tracks.step == pytest.approx(0.05)


def film(part=slice(None), **headings):
    return table(FLAT[part]).rename(columns=headings).to_csv(index=False)


def test_each_table_is_a_film():
    rods = table(FLAT).assign(type=lambda rods: np.where(rods.particle % 4, "live", "dead"))
    rods["particle"] = "cell " + (rods.particle % 4).astype(str)
    one, other = rods[:96].to_csv(), rods[96:][::-1].to_csv()
    tracks = read(one, other, names=["a.csv", "b.csv"], type="live")
    assert_steps(tracks, FLAT[[1, 2, 3, 7, 6, 5]])
    assert tracks.names[2:4] == ["a.csv: cell 3", "b.csv: cell 3"]
    assert tracks.ticks[:72].max() + 1 < tracks.ticks[72:].min()  # they share no drift


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (film(), "hold the same points"),
        (film(slice(4), x="x (nm)", y="y (nm)"), "give 'x' in different units, none and 'nm'"),
        (film(slice(4), frame="time"), "only one of 'file0' and 'file1' has a column for frame"),
        (stretch(0, 24), "differ in their format"),
        (film(slice(4)) + "1,2,three,4\n", "^file1: line 98"),
    ],
    ids=["twice", "units", "columns", "format", "damage"],
)
def test_files_that_make_no_set(other, message):
    with pytest.raises(InputError, match=message):
        read(film(), other)


def test_films_keep_their_own_frame_rates():
    rods = table(FLAT)
    slow, fast = (rods.assign(time_s=rods.frame / rate).to_csv() for rate in (10, 25))
    tracks = read(slow, fast)
    intervals = np.diff(tracks.ticks.reshape(2, 8, 24)) * tracks.step
    np.testing.assert_allclose(intervals.T, np.broadcast_to([0.1, 0.04], (23, 8, 2)))


def test_a_set_has_one_limit(monkeypatch):
    monkeypatch.setattr("needles.tracks.readers.files.MAX_ROWS", 200)
    with pytest.raises(InputError, match=r"the set of files.*limit of 200 rows"):
        read(film(), film(slice(4)))


@pytest.mark.parametrize("count", [24, 9000])
def test_a_plain_table_is_one_track_with_its_gaps(count):
    path = pd.DataFrame(np.random.default_rng(1).normal(size=(count, 2)).cumsum(axis=0))
    path = path.set_axis(["x", "y"], axis=1)
    path.loc[[3, count * 2 // 3]] = np.nan
    text, options = path.to_csv(index=False), {"frame_rate": 5, "pixel_size": 1}
    spaced = text.replace("\n", "\n\n")
    for tracks in (
        read(text, **options),
        read(spaced, **options),
        read_dataframe(path, TrackOptions(**options)),
    ):
        np.testing.assert_allclose(tracks.positions, path.dropna())
        np.testing.assert_array_equal(tracks.ticks, path.dropna().index)
        assert (tracks.count, tracks.step) == (1, pytest.approx(0.2))
    assert warns(read(text), "in 2 places, count as frames")


def test_a_plain_table_of_whole_pixels_whose_first_row_has_a_gap():
    tracks = read("x,y\n,7\n10,8\n12,9\n13,11\n", frame_rate=5, pixel_size=1)
    assert (tracks.positions.tolist(), tracks.warnings) == ([[10, 8], [12, 9], [13, 11]], [])
    assert read("x,y\n10,8\n12,9\n").positions.tolist() == [[10, 8], [12, 9]]


def test_rows_are_frames_only_if_nothing_else_could_be():
    text = film(slice(1), particle="Spur", frame="Bild")
    with pytest.raises(InputError, match="frame=none"):
        read(text)
    assert_steps(read(text, columns="frame=none"), FLAT[:1])
    scattered = table(FLAT)[["x", "y"]].sample(frac=1, random_state=1)
    assert warns(read(scattered.to_csv(index=False)), "Are they one track")


def test_the_unit_may_be_in_every_row():
    rods = table(1000 * FLAT).assign(Unit="nm")
    assert_steps(read(rods.to_csv()), FLAT)
    assert_steps(read(rods.assign(Unit="ward B").to_csv()), 1000 * FLAT)
    rods.loc[100:, "Unit"] = "um"
    with pytest.raises(InputError, match="different units in 'Unit': 'nm', 'um'"):
        read(rods.to_csv())


def test_scikit_image_counts_its_angle_from_the_rows():
    positions, axes = swim(tracks=4, frames=24, speed=0, d_parallel=0.3)
    rods = table(positions).assign(orientation=np.arctan(axes[..., 0] / axes[..., 1]).ravel())
    tracks = read(rods.rename(columns={"y": "centroid-0", "x": "centroid-1"}).to_csv())
    np.testing.assert_allclose(np.abs((tracks.axes * axes.reshape(-1, 2)).sum(axis=1)), 1)
    assert not warns(tracks, "angle")
    assert warns(read(rods.to_csv()), "say where the angle counts from")


def test_trackmates_table_has_hidden_tracks_and_spots_of_none():
    rods = table(FLAT).astype({"particle": str}).rename(columns={"particle": "TRACK_ID"})
    rods.loc[rods.TRACK_ID == "7", "TRACK_ID"] = "ø"
    assert read(rods.to_csv()).names == list("0123456")
    shown = rods.assign(TRACK_VISIBLE=rods.TRACK_ID.isin(["2", "5"]).astype(int))
    assert_steps(read(shown.to_csv()), FLAT[[2, 5]])


def exported(paths, counts):
    particles = (
        f'<particle nSpots="{count}">'
        + "".join(f'<detection t="{t}" x="{x}" y="{y}" z="0"/>' for t, (x, y) in enumerate(path))
        + "</particle>"
        for path, count in zip(paths, counts, strict=True)
    )
    return f'<Tracks frameInterval="0">{"".join(particles)}</Tracks>'


def test_trackmates_export_loses_the_branches_of_a_split():
    paths = FLAT.copy()
    paths[1, 15::2] += 10
    tracks = read(exported(paths, [30] + [24] * 7), frame_rate=20)
    assert_steps(tracks, FLAT[2:])
    assert warns(tracks, "2 of 8 tracks, since they split or merge")
    with pytest.raises(InputError, match=r"all its tracks split or merge.*saved session"):
        read(exported(FLAT, [30] * 8))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"II*\x00" + bytes(99), "a TIFF, an image or a film"),
        (b"\x89HDF" + bytes(99), "HDF5"),
        (b"T\x00\x00\x00CORD\x01" + bytes(99), "binary data"),
        (b'<?xml version="1.0"?><root/>', "no tracks from TrackMate"),
        (b"a,b\n1,2\n3,4\n", "no columns are headed x and y"),
    ],
)
def test_other_formats_are_told_the_table_to_export(data, cause):
    with pytest.raises(InputError, match=f"{cause}.*track,frame,x,y") as refusal:
        read(data)
    assert "DDM" not in str(refusal.value)


def test_a_packed_dump_is_to_be_unpacked():
    with pytest.raises(InputError, match="unpack it first"):
        read(gzip.compress(stretch(0, 2).encode()))
