"""Files in the layouts of ALV correlators, PyDDM, fastddm and cddm."""

import struct

import numpy as np
import pandas as pd
import pytest

import needles
from needles.errors import InputError

LAGS = np.unique(np.geomspace(1, 400, 30).round())  # in frames of 20 ms
WIDTH, PIXEL = 32, 0.5
STEP = 2 * np.pi / (WIDTH * PIXEL)


def isf(q):
    return np.exp(-0.5 * np.multiply.outer(q**2, LAGS / 50))


def diffusivity(*paths, **options):
    return needles.fit_files(*paths, model="diffusion", **options).estimates["diffusivity"].value


def alv(angles):
    q = 4 * np.pi * 1.332 * np.sin(np.radians(angles) / 2) / 0.6328
    lags = np.geomspace(1e-4, 1e3, 80)  # ms
    channels = list(0.8 * np.exp(-2 * 2.0 * np.outer(q**2, lags / 1000)))
    if len(angles) == 1:
        channels, keys = channels * 2 + [0 * lags] * 2, ["Angle [°]       "]
    else:
        keys = [f"Angle({index})[°]     " for index in range(1, len(angles) + 1)]
    lines = ["ALV-7004/USB", 'Samplename : \t"beads"', "Refractive Index:\t 1.33200"]
    lines += ["Wavelength [nm] :\t 632.80000"]
    lines += [f"{key}:\t {angle:.5f}" for key, angle in zip(keys, angles, strict=True)]
    lines += ["", '"Correlation"']
    lines += ["\t".join(f"  {x:.5E}" for x in row) for row in zip(lags, *channels, strict=True)]
    lines += ["", '"Count Rate"', "0.1\t240.1\t243.2", "0.2\t241.7\t239.9", ""]
    return "\r\n".join(lines).encode("cp1252")


@pytest.mark.parametrize("files", [[[90]], [[30], [90], [150]], [[30, 90, 150]]], ids=str)
def test_alv_files_of_one_angle_or_many(files, tmp_path):
    for index, angles in enumerate(files):
        (tmp_path / f"{index}.ASC").write_bytes(alv(angles))
    assert diffusivity(*tmp_path.iterdir()) == pytest.approx(2, rel=1e-3)


def test_pyddms_workbook_gives_its_data_and_not_its_settings_or_its_fit(tmp_path):
    q = STEP * np.arange(1, 7)
    grid = pd.MultiIndex.from_product([q, LAGS / 50], names=["q", "lagtime"])
    fits = pd.MultiIndex.from_product([["Amplitude", "Tau"], q], names=["parameter", "q"])
    sheets = {
        "About": pd.DataFrame({"Parameters": ["File", "Rate", "B"], "Values": ["a.tif", 50, 3]}),
        "Best fit parameters": pd.DataFrame({"parameters": np.arange(12.0)}, fits),
        "Theory": pd.DataFrame({"theory": 9 - 8 * isf(2 * q).ravel()}, grid),
        "Data DDM Matrix": pd.DataFrame({"ddm_matrix_data": 9 - 8 * isf(q).ravel()}, grid),
    }
    with pd.ExcelWriter(tmp_path / "fit.xlsx") as writer:
        for name, sheet in sheets.items():
            sheet.to_excel(writer, sheet_name=name)
    assert diffusivity(tmp_path / "fit.xlsx", q_unit="1/um") == pytest.approx(0.5, rel=1e-3)


def fastddm(what, shape, arrays):
    parts = [np.asarray(array, "<f8").tobytes() for array in arrays]
    offsets = 64 + np.cumsum([0, *map(len, parts[:-1])])
    header = struct.pack("<2sHBBcQQQ", b"LL", what, 0, 3, b"d", *shape).ljust(64, b"\0")
    return header + b"".join(parts) + offsets[::-1].astype("<u8").tobytes()


def test_fastddms_azimuthal_average(tmp_path):
    q = STEP * np.arange(8)
    data = np.column_stack([9 - 8 * isf(q), q, q])  # the power spectrum and the variance follow
    arrays = [data, 0 * data, q, LAGS / 50, q]
    (tmp_path / "a.aa.ddm").write_bytes(whole := fastddm(22, (q.size, LAGS.size, 2), arrays))
    assert diffusivity(tmp_path / "a.aa.ddm", q_unit="1/um") == pytest.approx(0.5, rel=1e-3)
    (tmp_path / "a.aa.ddm").write_bytes(whole[:-100])
    with pytest.raises(InputError, match="truncated"):
        diffusivity(tmp_path / "a.aa.ddm")


def test_fastddms_image_structure_function_in_pixels_and_frames(tmp_path):
    kx, ky = STEP * np.arange(WIDTH // 2 + 1), STEP * np.arange(-WIDTH // 2, WIDTH // 2)
    planes = np.moveaxis(9 - 8 * isf(np.hypot(ky[:, None], kx)), 2, 0)
    arrays = [planes, kx * PIXEL, ky * PIXEL, LAGS, [1], [1], [0]]
    (tmp_path / "a.sf.ddm").write_bytes(fastddm(73, planes.shape, arrays))
    found = diffusivity(tmp_path / "a.sf.ddm", pixel_size=PIXEL, frame_rate=50)
    assert found == pytest.approx(0.5, rel=0.02)


def test_cddms_correlations_over_half_the_fourier_plane(tmp_path):
    q = STEP * np.hypot(np.r_[0:9, -8:0][:, None], np.arange(9))
    np.save(data := tmp_path / "auto_correlate_data.npy", isf(q))
    np.save(lags := tmp_path / "auto_correlate_t.npy", LAGS)
    found = diffusivity(data, lags, pixel_size=PIXEL, image_width=WIDTH, frame_rate=50)
    assert found == pytest.approx(0.5, rel=0.02)


def test_a_film_is_sent_to_those_programs(tmp_path):
    (tmp_path / "film.tif").write_bytes(b"II*\x00" + bytes(100))
    with pytest.raises(InputError, match=r"a TIFF.*fastddm, PyDDM or cddm"):
        diffusivity(tmp_path / "film.tif")
