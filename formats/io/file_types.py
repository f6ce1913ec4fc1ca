"""The table of file formats: how each is recognised, read and written.

To add a format, write its reader and give it an entry in `FILE_TYPES`. An entry names its code as
`room.module:name`, which is imported only when a file calls for it.
"""

import re
from contextlib import closing
from dataclasses import KW_ONLY, dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from axlegauge.formats.io.unpacking import is_zipped, unzipped
from axlegauge.signals.errors import InputError

_SIGNATURE_BYTES = 4096


@dataclass(frozen=True)
class Writer:
    """How a format is written.

    Attributes:
        function: It takes an `Export` and the path to write.
        suffixes: Those that choose the format, the usual one first.
        needs_time: Whether it holds only samples against time, and no cycles or matrices.
        several_rates: Whether channels may differ in rate. `function` then takes a list of exports.
        keeps_units: Whether a unit has a place of its own, and so is no part of a column's name.
        media_type: What HTTP calls it.
    """

    function: str
    suffixes: tuple[str, ...]
    needs_time: bool = False
    several_rates: bool = False
    keeps_units: bool = False
    media_type: str = "application/octet-stream"


@dataclass(frozen=True)
class FileType:
    """A file format. One with a signature and no reader is recognised only to be refused by name.

    Attributes:
        name: What messages call such a file, with its article.
        signature: A regular expression for the file's first bytes.
        channel_reader: A subclass of `binary.reader.Reader`, which gives channels of samples.
        line_reader: A function of the path and the `DialectOptions` that gives a table as lines of
            text: first a `Sheet`, then lists of lines, each with the share that is done. A history
            is read through it too, if there is no `channel_reader`.
        first_line: For a logger's text, in place of `signature`: a regular expression for its
            first line, once that is unpacked and decoded.
        text_reader: For a logger's text, a subclass of `text.logger_text.LoggerText`.
        library: The module that it needs, if that is not always installed.
        extra: The extra that installs `library`.
        platforms: Where `library` runs, if not everywhere.
        writer: How it is written, if it is.
    """

    name: str
    signature: bytes | None = None
    _: KW_ONLY
    channel_reader: str | None = None
    line_reader: str | None = None
    first_line: str | None = None
    text_reader: str | None = None
    library: str | None = None
    extra: str | None = None
    platforms: str | None = None
    writer: Writer | None = None

    @property
    def has_binary_reader(self) -> bool:
        return bool(self.channel_reader or self.line_reader)

    def require_library(self) -> None:
        """Refuse, with the command that mends it, if the format's library is not installed."""
        if self.library and not find_spec(self.library):
            only = f", and runs only on {self.platforms}" if self.platforms else ""
            raise InputError(
                f"{self.library} is needed for {self.name}{only}. In the clone, run: "
                f'pip install ".[{self.extra}]"',
                code="missing-extra",
            )


# The first entry that matches a file is taken. A file that none matches is read as delimited text.
FILE_TYPES = (
    FileType(
        "delimited text",
        writer=Writer("export.writing:write_csv", (".csv",), media_type="text/csv"),
    ),
    FileType(
        "a LabVIEW .lvm file", first_line="LabVIEW Measurement", text_reader="text.lvm:LvmText"
    ),
    FileType("a Campbell TOA5 file", first_line='"TOA5",|TOA5,', text_reader="text.toa5:Toa5Text"),
    FileType("an MTS export", first_line=r"MTS\S*\|", text_reader="text.mts:MtsText"),
    FileType(
        "a workbook",
        rb"PK\x03\x04|\xd0\xcf\x11\xe0",
        line_reader="binary.workbook:lines",
        writer=Writer(
            "binary.xlsx_writer:write",
            (".xlsx",),
            media_type="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        ),
    ),
    FileType(
        "a NumPy file",
        rb"\x93NUMPY",
        channel_reader="binary.npy:NpyReader",
        line_reader="binary.npy:lines",
        writer=Writer("binary.npy:write", (".npy",)),
    ),
    FileType(
        "a Parquet file",
        rb"PAR1[\0-\x1f]",
        channel_reader="binary.parquet:ParquetReader",
        line_reader="binary.parquet:lines",
        library="pyarrow",
        extra="parquet",
        writer=Writer(
            "binary.parquet:write", (".parquet",), media_type="application/vnd.apache.parquet"
        ),
    ),
    FileType(
        "an RPC III file",
        rb"FORMAT[\0 ]{26}(?:BINARY|ASCII)",
        channel_reader="binary.rpc3:Rpc3Reader",
        writer=Writer(
            "binary.rpc3_writer:write", (".rsp", ".rpc", ".tim"), needs_time=True, keeps_units=True
        ),
    ),
    FileType(
        "an MDF file",
        rb"MDF     [2-9]\.|UnFinMF ",
        channel_reader="binary.mdf:MdfReader",
        library="asammdf",
        extra="mdf",
        writer=Writer(
            "binary.mdf:write",
            (".mf4", ".mdf"),
            needs_time=True,
            several_rates=True,
            keeps_units=True,
        ),
    ),
    FileType("a TDMS file", rb"TDSm", channel_reader="binary.tdms:TdmsReader"),
    FileType(
        "a UFF file",
        rb"\s* {4}-1 *\r?\n {2,5}\d+(?:b |(?<= 58) {4}| *\r?\n(?! *[-+]?[\d.]+ *\r?\n))",
        channel_reader="binary.uff:UffReader",
    ),
    FileType(
        "a catman file", rb"[\x94-\x9f]\x13...\0", channel_reader="binary.catman:CatmanReader"
    ),
    FileType("an imc FAMOS file", rb"\|CF,2,", channel_reader="binary.famos:FamosReader"),
    FileType(
        "a Dewesoft file",
        rb"MULTI_STREAM_FILE_VER",
        channel_reader="binary.dewesoft:DewesoftReader",
        library="dwdatareader",
        extra="dewesoft",
        platforms="a PC with Windows or Linux",
    ),
    FileType(
        "a MATLAB 7.3 file",
        rb"MATLAB 7\.3",
        channel_reader="binary.hdf5:Hdf5Reader",
        library="h5py",
        extra="hdf5",
    ),
    FileType(
        "a MATLAB file",
        rb".{124}(?:\0\x01IM|\x01\0MI)",
        channel_reader="binary.matlab:MatlabReader",
    ),
    FileType(
        "an HDF5 file",
        rb"(?:|.{512}|.{1024}|.{2048})\x89HDF\r\n",
        channel_reader="binary.hdf5:Hdf5Reader",
        library="h5py",
        extra="hdf5",
    ),
    FileType("the index of a TDMS file, and not the .tdms file itself", rb"TDSh"),
    FileType("the mere start of a MATLAB .mat file", rb"MATLAB \d\.\d MAT-file"),
    FileType("a PDF", rb"%PDF"),
    FileType("a NetCDF file", rb"CDF[\x01\x02\x05]"),
    FileType("an SQLite database", rb"SQLite format 3"),
    FileType("an Arrow or Feather file", rb"ARROW1\0"),
    FileType("a Campbell binary (TOB) file", rb'"TOB[123]"'),
    FileType("an imc file in another format than FAMOS 2", rb"\|CF,\d,|\|imc3,"),
    FileType("a catman file in a format before 5012", rb"[\x90-\x93]\x13..\0\0"),
    FileType("a WAV file", rb"RIFF.{4}WAVE"),
    FileType("a picture", rb"\x89PNG|\xff\xd8\xff|GIF8[79]a"),
    FileType(
        "an archive other than zip or gzip",
        rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]",
    ),
    FileType("an XML or HTML file", rb"(?:\xef\xbb\xbf)?\s*<(?:\?xml|(?i:!doctype|html|table))"),
    FileType("a JSON file", rb'(?:\xef\xbb\xbf)?\s*(?:\{\s*"|\[\s*(?:\{|\[\s*[-0-9]))'),
    FileType("an RTF document", rb"\{\\rtf"),
)


def load(reference: str) -> Any:
    """Import and return the class or function that an entry names."""
    module, _, name = reference.partition(":")
    return getattr(import_module(f"axlegauge.formats.{module}"), name)


def type_by_signature(head: bytes) -> FileType | None:
    """Return the type of a file that begins with those bytes, or None if it may be text."""
    head = head[:_SIGNATURE_BYTES]
    return next(
        (one for one in FILE_TYPES if one.signature and re.match(one.signature, head, re.DOTALL)),
        None,
    )


def type_by_first_line(line: str) -> FileType | None:
    """Return the type of a logger's text that begins with that line, or None for plain text."""
    return next(
        (one for one in FILE_TYPES if one.first_line and re.match(one.first_line, line)), None
    )


def binary_type_of(path: Path) -> FileType | None:
    """Return the file's type if it has a binary reader, or else None.

    For a zip archive, that is the type of the file in it. A pipe is left alone, since looking into
    it uses it up.
    """
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            head = file.read(_SIGNATURE_BYTES)
        if is_zipped(path, head):
            with closing(unzipped(path)) as chunks:
                head = next(chunks, b"")
        found = type_by_signature(head)
    except OSError:  # reading it as text will say why
        return None
    return found if found and found.has_binary_reader else None
