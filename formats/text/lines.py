"""Text files and sheets as lines, whatever their encoding and line ends, in bounded memory."""

import codecs
import io
import re
from collections.abc import Callable, Iterator, Sequence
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
from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.io.unpacking import FileChunks
from axlegauge.formats.model.findings import (
    UNUSED_SHEET,
)
from axlegauge.formats.model.source import Sheet
from axlegauge.formats.text.dialect import DialectOptions, join_quoted
from axlegauge.formats.text.layout import Layout, find_layout
from axlegauge.signals.channel import Channel
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import Finding

LONGEST_LINE = 1_000_000
_LINES_PROBED = 12
_MOST_LINES_AS_CHANNELS = 64

# `12:01:02.100 -> `, `[12:01:02] `, or a name and a value such as `left: 501`.
_SERIAL_LINE = lazy_pattern(
    r"\s?(?:\[[-0-9 T:.]{8,30}\]|[-0-9 T:.]{8,30}-?>)|"
    r"(?:[-0-9 T:.]{8,30}[ ,;\t]|>| {0,8})[^\W\d][^,;|\t:=]{0,60}"
    r"(?:=|:[ \t]|(?<![ T][0-9]{2})(?<! [0-9]):)[ \t]{0,40}[-+]?\.?[0-9]"
)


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
        as_written: The same lines before any rewriting, to show to the user.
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
        self._channels: Sequence[Channel] = ()
        self.as_written: list[str] = []
        with naming_the_file(path):
            self._batches = self._of_sheet(read_sheet) if read_sheet else self._of_text()
            first, self.ended = next(self._batches, (LineBatch([]), True))
            if self._is_transposed(first.lines):
                from axlegauge.formats.text.transposed import transposed

                batches = (batch.lines for batch, _ in chain([(first, True)], self._batches))
                turned = transposed(batches, self._stated)
                self._batches = ((LineBatch(lines), True) for lines in turned)
                first, self.ended = next(self._batches, (LineBatch([]), True))
                self._stated, self.as_written = replace(self._stated, delimiter="tab"), []
        self.head = first.lines
        self.as_written = self.as_written or self.head

    def reopened(self) -> "Lines":
        """Return the same file, to be read again from its top."""
        return Lines(self.path, self.options, self._read_sheet)

    def layout(self) -> Layout:
        return find_layout(self.head, self.ended, self._stated, self._channels)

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
        if file_type and file_type.text_reader and not self.options.names_lines:
            logger = load(file_type.text_reader)(file_type.name, head.lines, self.options.sheet)
            self._stated = replace(self.options, delimiter=logger.delimiter, decimal="point")
        else:
            if self.options.sheet is not None:
                self.findings.append(UNUSED_SHEET)
            if not _is_serial(head.lines):
                return (
                    (LineBatch(join_quoted(batch.lines)) if '"' in batch.text else batch, ended)
                    for batch, ended in batches
                )
            from axlegauge.formats.text.serial_text import SerialText

            logger = SerialText(head.lines, self.options)
            self._stated = replace(self.options, delimiter="tab")
            self._channels = logger.channels
        logger.findings += self.findings
        self.format, self.findings, self.as_written = logger.format, logger.findings, head.lines
        plain = logger.rewrite((batch.lines, ended) for batch, ended in batches)
        return ((LineBatch(lines), ended) for lines, ended in plain)

    def _is_transposed(self, head: list[str]) -> bool:
        """Return whether each line is a channel, as the user says or a few long lines suggest."""
        stated = self.options.channels_in
        if stated not in (None, "columns", "rows"):
            raise InputError(
                Field("channels_in"),
                f" must be columns or rows, not {stated!r}.",
                code="unknown-choice",
            )
        if stated or len(head) > _MOST_LINES_AS_CHANNELS or self.as_written:
            return stated == "rows"
        if self.options.names_lines or not any(
            sum(map(line.count, ",;\t| ")) > max(10, 2 * len(head)) for line in head[-3:]
        ):
            return False
        from axlegauge.formats.text.transposed import lies_in_rows

        finding = lies_in_rows(head, self._stated)
        self.findings += [finding] if finding else []
        return bool(finding)


def _is_serial(head: list[str]) -> bool:
    """Return whether most of the later lines are as a microcontroller prints them."""
    late = head[len(head) // 2 :]
    probed = [line for line in late[:: len(late) // _LINES_PROBED | 1] if line.strip()]
    marked = [line for line in probed if ":" in line or "=" in line]
    return len(head) > 1 and 2 * sum(bool(_SERIAL_LINE.match(one)) for one in marked) > len(probed)


@contextmanager
def naming_the_file(path: Path) -> Iterator[None]:
    """Put the path before any refusal in the block, unless it is a `FileError` of that path."""
    try:
        yield
    except InputError as error:
        if isinstance(error, FileError) and error.path == path:
            raise
        raise file_error(path, ": ", *error.args, code=error.code, field=error.field) from error


def read_lines(path: Path, wanted: re.Pattern[str] | None = None) -> LineBatches:
    """Yield a text file, gzipped or not, in batches. Only the last may end in an unended line.

    A file in whose start the ASCII pattern `wanted` is found is read whatever else it holds.
    """
    file = FileChunks(path)
    chunks = iter(file)
    raw, rest = next(chunks, b""), ""
    is_wanted = wanted and not type_by_signature(raw) and wanted.search(raw.decode("latin-1"))
    encoding = "latin-1" if is_wanted else _encoding(raw, path, packed=file.packed)
    decoder = io.IncrementalNewlineDecoder(
        codecs.getincrementaldecoder(encoding)("replace"), translate=True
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
