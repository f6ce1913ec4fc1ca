"""The one file that a zip archive holds. No path in the archive is ever used as one."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from axlegauge.formats.io.errors import file_error
from axlegauge.signals import progress

_MOST_DIRECTORY_BYTES = 4 << 20
# What file managers and loggers put beside a file, and what people add to explain it.
_CLUTTER = re.compile(r"(?i)(?:^|/)(?:__MACOSX/.*|\.[^/]*|thumbs\.db|desktop\.ini)$|/$")
_COMPANIONS = re.compile(
    r"(?i)(?:^|/)(?:readme|licen[cs]e)[^/]*$|\.(?:tdms_index|tst|events|md|pdf|docx?|png|jpe?g)$"
)
_OF_A_DOCUMENT = re.compile(r"(?i)xl/|word/|ppt/|content\.xml$")
_ENCRYPTED = 1


class _ShortReads(io.BufferedReader):
    """Refuses a long read. That of an archive's directory is the only one."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size and size > _MOST_DIRECTORY_BYTES:
            raise zipfile.BadZipFile("it lists too many files")
        return super().read(size)


def is_document(path: Path) -> bool:
    """Return whether it is a workbook or the like, which are zip archives too."""
    try:
        with _ShortReads(io.FileIO(path)) as file, zipfile.ZipFile(file) as archive:
            return any(map(_OF_A_DOCUMENT.match, archive.namelist()))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):  # unpacking will say why
        return False


def member_chunks(path: Path, chunk_bytes: int, most_bytes: int) -> Iterator[bytes]:
    """Yield the archive's file in chunks of that length. Its checksum is tested at the end."""
    try:
        with _ShortReads(io.FileIO(path)) as file, zipfile.ZipFile(file) as archive:
            member, done = _only_member(path, archive), 0
            # zipfile stops at the stated size, but unpacks bzip2 and LZMA without a bound.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise file_error(path, " is packed by a method that is not read. Unpack it first.")
            if member.flag_bits & _ENCRYPTED:
                raise file_error(path, " has a password. Unpack it first.")
            if member.file_size > most_bytes:
                raise file_error(
                    path,
                    " unpacks to far more than any measurement of its size does. If it is meant, "
                    "unpack it first.",
                )
            with archive.open(member) as unpacked:
                while chunk := unpacked.read(chunk_bytes):
                    yield chunk
                    progress.report(path.name, done := done + len(chunk), member.file_size)
    except (zipfile.BadZipFile, zlib.error, EOFError, UnicodeError, NotImplementedError) as error:
        raise file_error(
            path,
            f" is a zip archive or a workbook that is damaged or cut short ({error}). Copy it "
            "again.",
        ) from error


def _only_member(path: Path, archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    named = [(one.filename.replace("\\", "/"), one) for one in archive.infolist()]
    files = [(name, one) for name, one in named if name and not _CLUTTER.search(name)]
    files = [(name, one) for name, one in files if not _COMPANIONS.search(name)] or files
    if len(files) == 1:
        return files[0][1]
    if not files:
        raise file_error(path, " is a zip archive with no file in it.")
    listed = ", ".join(repr(name[-80:]) for name, _ in files[:10]) + ", ..." * (len(files) > 10)
    raise file_error(
        path,
        f" is a zip archive of {len(files)} files: {listed}. Unpack it, and choose among them.",
        code="ambiguous-file",
    )
