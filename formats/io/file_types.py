"""Tells a file's format from its first bytes."""

import re
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from axlegauge.signals.errors import InputError


@dataclass(frozen=True)
class Kind:
    """`module` is its reader in formats/binary. An `extra` installs the `library` that it needs."""

    name: str
    module: str | None = None
    library: str | None = None
    extra: str | None = None

    def require_library(self) -> None:
        if self.library and not find_spec(self.library):
            raise InputError(
                f"{self.library} is needed for {self.name}. In the clone, run: "
                f'pip install ".[{self.extra}]"'
            )


WORKBOOK = Kind("a workbook", "workbook")
NPY = Kind("a NumPy file", "npy")
PARQUET = Kind("a Parquet file", "parquet", "pyarrow", "parquet")
MDF = Kind("an MDF file", "mdf", "asammdf", "mdf")

_SIGNS = {
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": WORKBOOK,
    rb"\x93NUMPY": NPY,
    rb"PAR1[\0-\x1f]": PARQUET,
    rb"MDF     [2-9]\.|UnFinMF ": MDF,
    rb"TDSm": Kind("a TDMS file", "tdms"),
    rb"FORMAT[\0 ]{26}(?:BINARY|ASCII)": Kind("an RPC III file", "rpc3"),
    rb"\s* {4}-1 *\r?\n {2,5}\d+(?:b |(?<= 58) {4}| *\r?\n(?! *[-+]?[\d.]+ *\r?\n))": Kind(
        "a UFF file", "uff"
    ),
    rb"TDSh": Kind("the index of a TDMS file, and not the .tdms file itself"),
    rb"%PDF": Kind("a PDF"),
    rb"MATLAB \d": Kind("a MATLAB .mat file"),
    rb"\x89HDF": Kind("an HDF5 file"),
    rb"CDF[\x01\x02\x05]": Kind("a NetCDF file"),
    rb"SQLite format 3": Kind("an SQLite database"),
    rb"ARROW1\0": Kind("an Arrow or Feather file"),
    rb'"TOB[123]"': Kind("a Campbell binary (TOB) file"),
    rb"\|CF,\d,": Kind("an imc FAMOS file"),
    rb"RIFF.{4}WAVE": Kind("a WAV file"),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": Kind("a picture"),
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]": Kind(
        "an archive other than gzip"
    ),
    rb"(?:\xef\xbb\xbf)?\s*<(?:\?xml|(?i:!doctype|html|table))": Kind("an XML or HTML file"),
    rb'(?:\xef\xbb\xbf)?\s*(?:\{\s*"|\[\s*(?:\{|\[\s*[-0-9]))': Kind("a JSON file"),
    rb"\{\\rtf": Kind("an RTF document"),
}


def kind_in(head: bytes) -> Kind | None:
    """None for what may be text."""
    return next((kind for sign, kind in _SIGNS.items() if re.match(sign, head, re.DOTALL)), None)


def kind_of(path: Path) -> Kind | None:
    """Of a file that has a reader of its own. A pipe is left alone, since looking uses it up."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            kind = kind_in(file.read(4096))
    except OSError:  # reading it as text will say why
        return None
    return kind if kind and kind.module else None
