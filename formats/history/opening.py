"""Opens a file with the reader that its type calls for, and imports no other."""

from pathlib import Path

from axlegauge.formats.io.file_types import binary_type_of
from axlegauge.formats.model.source import Source
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.formats.text.lines import Lines


def open_channels(path: Path, options: DialectOptions | None) -> Source | None:
    """Return the channels of a binary file, or None for a file that is read as lines."""
    file_type = binary_type_of(path)
    if not file_type or not file_type.channel_reader:
        return None
    from axlegauge.formats.binary.source import BinarySource

    return BinarySource(path, file_type, options)


def open_lines(path: Path, options: DialectOptions | None) -> Lines:
    """Return a table as lines, whether the file is text or a binary table such as a workbook."""
    if not (file_type := binary_type_of(path)):
        return Lines(path, options)
    from axlegauge.formats.binary.source import sheet_lines

    return Lines(path, options, lambda: sheet_lines(path, file_type, options or DialectOptions()))
