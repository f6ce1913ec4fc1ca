"""Opens a file with the reader that its type calls for, and imports no other."""

from pathlib import Path

from axlegauge.formats.io.file_types import binary_type_of
from axlegauge.formats.model.source import Source
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.formats.text.lines import Lines
from axlegauge.formats.text.text_source import TextSource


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


def by_channel(text: TextSource) -> Source:
    """Return a history's table as it is or, if it has a row for each channel and time, parted."""
    wanted = text.lines.options.channel_column
    if text.may_be_long if wanted is None else wanted.strip().lower() != "none":
        from axlegauge.formats.text.long_source import long_source

        return long_source(text, wanted) or text
    return text
