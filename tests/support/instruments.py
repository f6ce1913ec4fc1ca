"""Histories as catman, FAMOS, MATLAB and HDF5 save them, and files that are packed with zip."""

import struct
import zipfile

import numpy as np

from support import saved
from support.saved import STEP_S, STRESS


def _sized(text, form="<H"):
    raw = text if isinstance(text, bytes) else text.encode("cp1252")
    return struct.pack(form, len(raw)) + raw


def catman_of(path, *channels):
    """Each channel is its name, unit, values, step in s, and the bytes of a sample."""
    headers, samples = b"", b""
    for number, (name, unit, values, step_s, width) in enumerate(channels):
        extended = struct.pack("<dd124xB7x", 45e3, 1e3 * step_s, (8, 4, 2).index(width))
        headers += struct.pack("<hi", number, len(values)) + _sized(name) + _sized(unit)
        headers += _sized("") + struct.pack("<hhd", 0, 8, 45e3) + _sized(extended, "<I")
        headers += struct.pack("<BBBddh", 1, 0, 2, 0, 1, 0) + _sized("") + _sized("SG", "<I")
        if width == 2:
            low, high = min(values), max(values)
            counts = np.round((np.array(values) - low) / (high - low) * 32767)
            samples += struct.pack("<dd", low, high) + counts.astype("<u2").tobytes()
        else:
            samples += np.array(values, f"<f{width}").tobytes()
    start = _sized("Axle 4") + 32 * _sized("") + struct.pack("<h", len(channels))
    start += bytes(8 + 4 * len(channels)) + headers
    path.write_bytes(struct.pack("<hi", 5012, 6 + len(start)) + start + samples)


def catman(path, values=STRESS):
    times_s = np.arange(len(values)) * STEP_S
    catman_of(path, ("Zeit  1", "s", times_s, STEP_S, 8), ("Stress", "MPa", values, STEP_S, 4))


def famos_of(path, *keys):
    """Each key is its two letters and its fields. A text gets its length, and bytes stay."""

    def spelled(one):
        if isinstance(one, str):
            return b"%d," % len(one) + one.encode("cp1252")
        return one if isinstance(one, bytes) else str(one).encode()

    bodies = [(key, b",".join(map(spelled, fields))) for key, *fields in [("CK", 1, 1), *keys]]
    rest = (b"|%s,1,%d,%s;\r\n" % (key.encode(), len(body), body) for key, body in bodies)
    path.write_bytes(b"|CF,2,1,1;" + b"".join(rest))


def famos_channel(name, unit, packing, buffer, scale=(0, 0, 0), step=(STEP_S, 1, "s")):
    """`packing` and `buffer` are the fields of CP, and those of Cb from its reference on."""
    return [
        ("CG", 1, 1, 1),
        ("CD", *step, 0, 0, 0),
        ("NT", 1, 3, 2024, 10, 0, 0.0),
        ("CC", 1, 1),
        ("CP", *packing),
        ("Cb", 1, 0, *buffer, 1, 0, 0, b""),
        ("CR", *scale, 1, unit),
        ("CN", 0, 0, 0, name, "a; b, |c"),
    ]


def famos(path, values=STRESS):
    raw = np.array(values, "<f8").tobytes()
    buffer = (1, 1, 0, len(raw), 0, len(raw))
    keys = famos_channel("Stress", "MPa", (1, 8, 8, 64, 0, 0, 1, 0), buffer)
    famos_of(path, *keys, ("CS", 1, raw))


def famos_mixed(path):
    """Two scaled channels that take turns, a ring that has wrapped, and values with their times."""
    woven = np.array([1, 2, -10, 3, 4, -20, 5, 6, -30], "<i2").tobytes()
    ring = np.array([3, 4, 0, 1, 2], "<f4").tobytes()
    pairs = bytes([7, 9, 8]) + b"".join(us.to_bytes(6, "little") for us in (0, 500_000, 10**6))
    scale, step = (1, 0.5, 100), (20, 1, "ms")
    famos_of(
        path,
        *famos_channel("fast", "µm/m", (1, 2, 4, 16, 0, 0, 2, 2), (1, 1, 0, 18, 0, 18), scale),
        *famos_channel("slow", "kN", (2, 2, 4, 12, 0, 4, 1, 4), (2, 1, 0, 18, 0, 18), step=step),
        *famos_channel("ring", "N", (3, 4, 7, 32, 0, 0, 1, 0), (3, 1, 18, 20, 12, 16)),
        ("CG", 2, 2, 2),
        *famos_channel("xy", "V", (4, 1, 1, 8, 0, 0, 1, 0), (4, 2, 0, 3, 0, 3))[1:],
        ("CC", 2, 1),
        ("CP", 5, 6, 13, 48, 0, 0, 1, 0),
        ("Cb", 1, 0, 5, 2, 3, 18, 0, 18, 1, 0, 0, b""),
        ("CR", 1, 1e-6, 0, 1, "s"),
        ("CS", 1, woven + ring),
        ("CS", 2, pairs),
    )


def mat_of(path, **variables):
    from scipy.io import savemat

    savemat(path, variables, appendmat=False, do_compression=True)


def mat(path, values=STRESS):
    times_s = np.arange(len(values)) * STEP_S
    mat_of(path, run={"time_s": times_s, "Stress": values, "Stress_unit": "MPa"})


def mat73(path, values=STRESS):
    import h5py

    variables = {
        "time_ms": ("double", 1e3 * STEP_S * np.arange(len(values))),
        "Stress": ("double", np.array(values)),
        "unit": ("char", np.frombuffer("MPa".encode("utf-16-le"), "<u2")),
    }
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, (kind, array) in variables.items():
            file.create_dataset(name, data=array[:, None]).attrs["MATLAB_class"] = np.bytes_(kind)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")


def hdf5(path, values=STRESS):
    import h5py

    with h5py.File(path, "w") as file:
        file["time"] = np.arange(len(values)) * STEP_S
        file["time"].attrs["units"] = "s"
        file.create_dataset("axle/Stress", data=values, compression="gzip").attrs["units"] = "MPa"


def zipped(path, write, values=STRESS):
    """Packed on a Mac, with a path that leads out of the folder."""
    write(path, values)
    content = path.read_bytes()
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for clutter in ("runs/", "__MACOSX/runs/._run", "runs/.DS_Store", "README.txt"):
            archive.writestr(clutter, "")
        archive.writestr("../runs/run", content)


def zipped_csv(path, values=STRESS):
    zipped(path, saved.csv, values)


def zipped_tdms(path, values=STRESS):
    zipped(path, saved.tdms, values)


def zipped_xlsx(path, values=STRESS):
    zipped(path, saved.xlsx, values)


EVERY = [catman, famos, mat, mat73, hdf5, zipped_csv, zipped_tdms, zipped_xlsx]
