"""Text files and sheets as lines, whatever their encoding and line ends, in bounded memory."""

import codecs
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np

from axlegauge.formats.io.encoding import encoding_of
from axlegauge.formats.io.errors import FileError, file_error
from axlegauge.formats.io.file_types import (
    load,
    type_by_first_line,
    type_by_signature,
)
from axlegauge.formats.io.unpacking import FileChunks
from axlegauge.formats.model.findings import (
    UNUSED_SHEET,
)
from axlegauge.formats.model.source import Sheet
from axlegauge.formats.text.dialect import DialectOptions, join_quoted
from axlegauge.formats.text.layout import Layout, find_layout
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding

LONGEST_LINE = 1_000_000


class LineBatch:
    """Lines, held as a list or as one text in which each is ended, and split only on demand."""

    def __init__(self, given: list[str] | str) -> None:
        self._given = given
        self.count = _line_ends(given) if isinstance(given, str) else len(given)

    @cached_property
    def lines(self) -> list[str]:
        given = self._given
        return given.split("\n")[:-1] if isinstance(given, str) else given

    @property
    def text(self) -> str:
        given = self._given
        return given if isinstance(given, str) else "\n".join([*given, ""])


# Each batch comes with whether its last line was ended in the file.
LineBatches = Iterator[tuple[LineBatch, bool]]
# Starts to read a table in a binary file, from its top.
ReadSheet = Callable[[], tuple[Sheet, Iterator[list[str]]]]


class Lines:
    """A table as lines of text. It is read only once, so a pipe will do.

    A sheet's rows, and a logger's own layout, come as plain delimited lines with the same line
    numbers. `history.opening.open_lines` makes one for a file of any type.

    Attributes:
        head: The first lines, which can be looked at until reading begins.
        ended: Whether the last of those had a line end.
        format: What the file was, if not plain text.
        findings: Complete once it has been read.
    """

    def __init__(
        self, path: Path, options: DialectOptions | None, read_sheet: ReadSheet | None = None
    ) -> None:
        self.path, self.options = path, options or DialectOptions()
        self.format: str | None = None
        self.findings: list[Finding] = []
        self._stated, self._read_sheet = self.options, read_sheet
        with naming_the_file(path):
            self._batches = self._of_sheet(read_sheet) if read_sheet else self._of_text()
            first, self.ended = next(self._batches, (LineBatch([]), True))
        self.head = first.lines

    def reopened(self) -> "Lines":
        """Return the same file, to be read again from its top."""
        return Lines(self.path, self.options, self._read_sheet)

    def layout(self) -> Layout:
        return find_layout(self.head, self.ended, self._stated)

    def batches(self, skipped: int = 0) -> Iterator[tuple[LineBatch, int, bool]]:
        """Yield each batch, the number of its first line, and whether its last line was ended."""
        number, first, self.head = skipped + 1, (LineBatch(self.head[skipped:]), self.ended), []
        with naming_the_file(self.path):
            for batch, ended in chain([first], self._batches):
                yield batch, number, ended
                number += batch.count

    def numbered(self, skipped: int = 0) -> Iterator[tuple[int, str]]:
        """Yield each line after the first `skipped`, with its number from 1."""
        for batch, first, _ in self.batches(skipped):
            yield from enumerate(batch.lines, first)

    def _of_sheet(self, read_sheet: ReadSheet) -> LineBatches:
        sheet, batches = read_sheet()
        self.format, self.findings = sheet.format, sheet.findings
        if sheet.in_cells:
            self._stated = replace(self.options, delimiter="tab", decimal="point")
        return ((LineBatch(lines), True) for lines in batches)

    def _of_text(self) -> LineBatches:
        batches = read_lines(self.path)
        head, ended = next(batches, (LineBatch([]), True))
        batches = chain([(head, ended)], batches)
        file_type = type_by_first_line(head.lines[0]) if head.lines else None
        if not file_type or not file_type.text_reader:
            if self.options.sheet is not None:
                self.findings.append(UNUSED_SHEET)
            return (
                (LineBatch(join_quoted(batch.lines)) if '"' in batch.text else batch, ended)
                for batch, ended in batches
            )
        logger = load(file_type.text_reader)(file_type.name, head.lines, self.options.sheet)
        self.format, self.findings = logger.format, logger.findings
        self._stated = replace(self.options, delimiter=logger.delimiter, decimal="point")
        plain = logger.rewrite((batch.lines, ended) for batch, ended in batches)
        return ((LineBatch(lines), ended) for lines, ended in plain)


@contextmanager
def naming_the_file(path: Path) -> Iterator[None]:
    """Put the path before any refusal in the block, unless it is a `FileError` of that path."""
    try:
        yield
    except InputError as error:
        if isinstance(error, FileError) and error.path == path:
            raise
        raise file_error(path, ": ", *error.args, code=error.code, field=error.field) from error


def read_lines(path: Path) -> LineBatches:
    """Yield a text file, gzipped or not, in batches. Only the last may end in an unended line."""
    file = FileChunks(path)
    chunks = iter(file)
    raw, rest = next(chunks, b""), ""
    decoder = io.IncrementalNewlineDecoder(
        codecs.getincrementaldecoder(_encoding(raw, path, packed=file.packed))("replace"),
        translate=True,
    )
    while raw:
        following = next(chunks, b"")
        try:
            text = rest + decoder.decode(raw, final=not following)
        except UnicodeError as error:
            raise file_error(path, " is not text. Save or export it as CSV.") from error
        # Joining files leaves their marks, and DOS's end-of-file byte, among the lines.
        if "\ufeff" in text or "\x1a" in text:
            text = text.replace("\ufeff", "").replace("\x1a", "")
        if _has_a_long_line(text):
            raise file_error(
                path,
                f" has a line of more than {LONGEST_LINE} characters. "
                "Give each sample a line of its own.",
            )
        end = text.rfind("\n") + 1
        text, rest = text[:end], text[end:]
        if not following and (rest := rest.rstrip("\0")):
            yield LineBatch(f"{text}{rest}\n"), False
        elif text:
            yield LineBatch(text), True
        raw = following


def _line_ends(text: str) -> int:
    """Count the line ends, several times as fast as str.count does."""
    return int(np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == ord("\n")))


def _has_a_long_line(text: str) -> bool:
    start = 0
    while len(text) - start > LONGEST_LINE:
        if not (start := text.rfind("\n", start, start + LONGEST_LINE + 1) + 1):
            return True
    return False


def _encoding(head: bytes, path: Path, *, packed: bool) -> str:
    """Return the file's encoding, or refuse it by saying what it is instead of text."""
    file_type = type_by_signature(head)
    if not file_type and (encoding := encoding_of(head)):
        return encoding
    if not file_type:
        cause = "not text, nor any format that is read. Export it as CSV"
    elif not file_type.has_binary_reader:
        cause = f"{file_type.name}, which is not read. Give the table in it as CSV"
    elif packed:
        cause = f"{file_type.name} packed with gzip. Unpack it first"
    elif path.is_file():
        cause = f"{file_type.name}, where text is wanted"
    else:
        cause = f"{file_type.name}, which cannot be read from a pipe. Save it as a file first"
    raise file_error(path, f" is {cause}.")
