"""HDF5, through h5py, and MATLAB 7.3, which is HDF5 behind a header of its own."""

from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.variables import Variable, VariableReader
from axlegauge.signals.errors import InputError

_MOST_DEPTH, _MOST_OBJECTS = 32, 200_000
# Texts and cells that are longer than this are no names or units, and are not read.
_MOST_ITEMS = 4096
_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")


class Hdf5Reader(VariableReader):
    """Reads the datasets of every group, and follows nothing that leads out of the file."""

    def __init__(self, path: Path) -> None:
        import h5py

        super().__init__(path)
        self._h5py, self._seen = h5py, set[Any]()
        self._file = h5py.File(path, "r", locking=False, rdcc_nbytes=16 << 20)
        root = Variable("", about=_attributes(self._file))
        self._fill(root, self._file, 0)
        self.add_variables(root)

    def _fill(self, group: Variable, found: Any, depth: int) -> None:
        if "pandas_type" in group.about:
            raise InputError("It is a store of pandas. Save its table as Parquet or CSV.")
        for name in found:
            is_here = isinstance(found.get(name, getlink=True), self._h5py.HardLink)
            if is_here and not name.startswith("#"):  # MATLAB's own groups
                self._add(group, name, found[name], depth)
            elif isinstance(found.get(name, getlink=True), self._h5py.ExternalLink):
                self.leave_out([name], "as it is kept in another file")

    def _add(self, group: Variable, name: str, found: Any, depth: int) -> None:
        if depth > _MOST_DEPTH or len(self._seen) > _MOST_OBJECTS:
            raise InputError("It has too many groups or datasets. Save the history alone.")
        if found.id in self._seen:
            return
        self._seen.add(found.id)
        one = Variable(name, about=_attributes(found))
        of_matlab = np.asarray(one.about.get("MATLAB_class", b"")).astype(str).item()
        if isinstance(found, self._h5py.Group) and "MATLAB_sparse" not in one.about:
            self._fill(one, found, depth + 1)
            group.members.append(one)
        elif not isinstance(found, self._h5py.Dataset) or found.shape is None:
            self.leave_out([name], "as it is not numbers over time")
        elif found.external or found.is_virtual:
            self.leave_out([name], "as it is kept in another file")
        elif one.about.get("MATLAB_empty"):
            group.about[name] = ""
        elif self._h5py.check_ref_dtype(found.dtype) and found.size <= _MOST_ITEMS:
            for at, reference in enumerate(filter(None, np.ravel(found[()])), 1):
                self._add(one, f"{name} {at}", self._file[reference], depth + 1)
            group.members.append(one)
            group.about[name] = [text for text in one.about.values() if isinstance(text, str)]
        elif of_matlab == "char" and found.size <= _MOST_ITEMS:
            rows = np.atleast_2d(found[()]).T.astype("<u2")
            texts = [row.tobytes().decode("utf-16-le", "replace") for row in rows]
            group.about[name] = texts[0] if len(texts) == 1 else texts
        elif of_matlab and not of_matlab.startswith(_MATLAB_NUMBERS):
            self.leave_out([name], "as it is not a plain array")
        elif found.size == 1 or (found.dtype.kind in "SO" and found.size <= _MOST_ITEMS):
            group.about[name] = found[()]
        elif found.dtype.names == ("real", "imag"):
            self.leave_out([name], "as it is not numbers over time")
        else:
            # A dataset that was never written would read as zeros.
            one.array = found if found.id.get_storage_size() else np.empty(0)
            one.is_transposed = bool(of_matlab)
            group.members.append(one)

    def close(self) -> None:
        self._file.close()


def _attributes(found: Any) -> dict[str, Any]:
    """Return the attributes that h5py can read."""
    about = {}
    for name in found.attrs:
        try:
            about[name] = found.attrs[name]
        except (OSError, TypeError):
            continue
    return about
