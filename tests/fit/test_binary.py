import io
import pickle
import struct
import zipfile

import h5py
import numpy as np
import openpyxl
import pytest
from scipy.io import netcdf_file, savemat

from needles.errors import InputError
from needles.fit.readers.files import read
from needles.fit.readers.options import ReadOptions
from needles.reading import limits
from needles.reading.contents import Source
from needles.reading.options import Question

Q, T = np.array([0.5, 1.0, 1.5]), np.array([0.01, 0.05, 0.25, 1.5, 4.0])
D = 5000 * (1 - np.exp(-0.6 * np.outer(Q**2, T))) + 30


def saved(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def npy(array):
    return saved(lambda stream: np.save(stream, array))


def xlsx(stream, sheets=("data",)):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes on the sample"])
    for name in sheets:
        sheet = workbook.create_sheet(name)
        for row in [
            ["Beads"],
            [],
            [None, "lag (s)", *Q],
            *([None, t, *d] for t, d in zip(T, D.T, strict=True)),
        ]:
            sheet.append(row)
    workbook.save(stream)


def mat(stream):
    variables = {"DDMMerge": D.T, "qs": Q, "dtMerge": T, "Frequency": [400, 4], "Folder": "C:"}
    savemat(stream, variables, do_compression=True)


def netcdf4(stream):
    with h5py.File(stream, "w") as file:
        file["q"], file["lagtime"], file["ddm_matrix"], file["ISF"] = Q, T * 1000, D.T, 0 * D.T
        file["ddm_matrix_full"], file["num_pairs_per_dt"] = np.ones((5, 4, 4)), np.arange(5)
        file["lagtime"].attrs["units"] = "ms"
        for axis, name in enumerate(["lagtime", "q"]):
            file[name].make_scale()
            file["ddm_matrix"].dims[axis].attach_scale(file[name])


def netcdf3(stream):
    with netcdf_file(buffer := io.BytesIO(), "w") as file:
        for name, values in (("q", Q), ("lagtime", T)):
            file.createDimension(name, values.size)
            file.createVariable(name, "d", (name,))[:] = values
        file.createVariable("ravs", "d", ("lagtime", "q"))[:] = D.T
        file.flush()
        stream.write(buffer.getvalue())


def mat73(stream):
    with h5py.File(stream, "w", userblock_size=512) as file:
        for name, values in (("ddm", D), ("q", Q[:, None]), ("tau", T[:, None])):
            file.create_dataset(name, data=values).attrs["MATLAB_class"] = np.bytes_("double")
    stream.seek(0)
    stream.write(b"MATLAB 7.3 MAT-file")


WRITERS = {
    "xlsx": xlsx,
    "mat": mat,
    "mat struct": lambda stream: savemat(stream, {"result": {"D": D, "q": Q, "t": T}}),
    "mat 7.3": mat73,
    "netcdf4": netcdf4,
    "netcdf3": netcdf3,
    "npz": lambda stream: np.savez_compressed(stream, values=D, q=Q, lags=T),
}


def reading(files, **options):
    return read([Source(*file) for file in files.items()], ReadOptions(**options))


def assert_is_the_data(measurement):
    for found, expected in ((measurement.q, Q), (measurement.t, T), (measurement.values, D)):
        np.testing.assert_allclose(found, expected)
    assert measurement.kind == "ddm"


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_formats_are_told_by_content(write):
    assert_is_the_data(reading({"file": saved(write)}, q_unit="1/um"))


@pytest.mark.parametrize(
    "write", [*WRITERS.values(), lambda s: np.save(s, D)], ids=[*WRITERS, "npy"]
)
@pytest.mark.parametrize("share", [0.3, 0.9])
def test_a_truncated_file_is_called_so(write, share):
    data = saved(write)
    with pytest.raises(InputError, match=r"^cut: .*truncated"):
        reading({"cut": data[: int(share * len(data))]}, q_unit="1/um")


def test_damage_that_crashes_the_matlab_reader_only_gives_a_message():
    data = saved(lambda stream: savemat(stream, {"D": D}))
    # The type of the numbers, just before their size, which SciPy takes as an index unchecked.
    damaged = data.replace(struct.pack("<II", 9, D.nbytes), struct.pack("<II", 0xF0F0, D.nbytes))
    assert damaged != data
    with pytest.raises(InputError, match="damaged"):
        reading({"file": damaged})


def test_q_follows_from_the_pixel_size_and_the_image_width():
    files = {"matrix.npy": npy(np.vstack([np.ones(T.size), D]).T), "lags.npy": npy(T)}
    assert_is_the_data(reading(files, image_width=64, pixel_size=4 * np.pi / 64))


def test_a_list_that_fits_but_is_not_named_as_q_is_not_simply_taken():
    def beside(**axis):
        return reading({"f": saved(lambda s: np.savez(s, ddm=D, t=T, **axis))}, q_unit="1/um")

    with pytest.raises(Question, match="ring numbers"):
        beside(roi=[2, 5, 9])
    assert "'freq'" in beside(freq=Q).warnings[0]
    assert "'q2'" in beside(q2=Q).warnings[0]


def test_a_square_matrix_is_asked_about():
    files = {"d.npy": npy(np.eye(5)), "q.npy": npy(T), "t.npy": npy(T)}
    with pytest.raises(Question, match="rows"):
        reading(files, q_unit="1/um")


def test_an_axis_of_the_wrong_length_is_named():
    with pytest.raises(InputError, match=r"3 × 5 matrix does not match .* 7 values in 't.npy'"):
        reading({"d.npy": npy(D), "q.npy": npy(Q), "t.npy": npy(np.arange(7))}, q_unit="1/um")


def test_one_of_several_sheets_is_chosen_by_name():
    files = {"book": saved(lambda stream: xlsx(stream, ("monday", "friday")))}
    with pytest.raises(Question, match="monday, friday"):
        reading(files, q_unit="1/um")
    assert_is_the_data(reading(files, q_unit="1/um", values_from="friday"))


@pytest.mark.parametrize("data", [pickle.dumps(D), npy(np.array([{}, {}]))], ids=["pickle", "npy"])
def test_pickles_are_refused(data):
    with pytest.raises(InputError, match="never loaded"):
        reading({"file": data})


def test_data_stored_outside_an_hdf5_file_are_not_read(tmp_path):
    D.tofile(tmp_path / "elsewhere")

    def write(stream):
        with h5py.File(stream, "w") as file:
            file["q"], file["t"] = Q, T
            file.create_dataset("ddm", D.shape, float, external=str(tmp_path / "elsewhere"))

    with pytest.raises(InputError, match="no matrix"):
        reading({"file": saved(write)}, q_unit="1/um")


def padded_zip(stream):
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(2_000_000))


def sparse_hdf5(stream):
    with h5py.File(stream, "w") as file:
        file.create_dataset("ddm", (100_000, 100_000), float, chunks=(10, 10))


def padded_mat(stream):
    savemat(stream, {"result": {"D": np.zeros((500, 500))}}, do_compression=True)


@pytest.mark.parametrize("write", [padded_zip, sparse_hdf5, padded_mat])
def test_the_unpacked_size_counts(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 1_000_000)
    data = saved(write)
    assert len(data) < 20_000
    with pytest.raises(InputError, match="limit"):
        reading({"file": data})
