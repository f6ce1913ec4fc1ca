"""A file's bytes piece by piece, unpacked if they are packed with gzip or zip."""

import zlib
from collections.abc import Generator, Iterable, Iterator
from itertools import chain
from pathlib import Path

from axlegauge.formats.io.errors import file_error
from axlegauge.signals import progress
from axlegauge.signals.errors import InputError

GZIP = b"\x1f\x8b"
ZIP = (b"PK\x03\x04", b"PK\x05\x06")
CHUNK_BYTES = 1 << 20
# Measurements pack some 3 to 20 times. Below the floor a file may pack as well as it likes.
MOST_RATIO = 200
_FLOOR_BYTES = 64 << 20


class FileChunks:
    """Iterates over a file's bytes. Once it has begun, `packed` says whether they were gzipped.

    Every chunk but the last is CHUNK_BYTES long, so that gzip changes nothing that follows.
    """

    def __init__(self, path: Path) -> None:
        self._path, self.packed, self._size = path, False, 0

    def __iter__(self) -> Iterator[bytes]:
        try:
            with self._path.open("rb") as file:
                raw: Iterator[bytes] = iter(lambda: file.read(CHUNK_BYTES), b"")
                first = next(raw, b"")
                size = self._path.stat().st_size if file.seekable() else 0
                chunks = self._reported(chain([first], raw), size)
                if size and is_zipped(self._path, first):
                    raw = unzipped(self._path)
                    chunks = chain([first := next(raw, b"")], raw)
                self.packed, self._size = first.startswith(GZIP), size
                if self.packed:
                    self._refuse_a_bomb(first)
                yield from _in_equal_chunks(self._unpacked(chunks)) if self.packed else chunks
        except OSError as error:
            raise file_error(self._path, f" cannot be read: {error.strerror}.") from error

    def _reported(self, chunks: Iterable[bytes], size: int) -> Iterator[bytes]:
        done = 0
        for chunk in chunks:
            yield chunk
            progress.report(self._path.name, done := done + len(chunk), size)

    def _refuse_a_bomb(self, start: bytes) -> None:
        """Refuse early a file that unpacks to too much. Unpacking is quick; parsing is not."""
        for _ in self._unpacked([start], whole=False):
            pass

    def _unpacked(self, chunks: Iterable[bytes], *, whole: bool = True) -> Iterator[bytes]:
        """Yield the unpacked bytes. If the chunks are the `whole` file, refuse one that is cut
        short.
        """
        member, taken, given = zlib.decompressobj(wbits=31), 0, 0
        for chunk in chunks:
            taken += len(chunk)
            while chunk := chunk.lstrip(b"\0") if member.eof else chunk:
                if member.eof:  # files that were packed and then joined
                    member = zlib.decompressobj(wbits=31)
                try:
                    piece = member.decompress(chunk, CHUNK_BYTES)
                except zlib.error as error:
                    raise self._damage_error("damaged") from error
                chunk, given = member.unconsumed_tail or member.unused_data, given + len(piece)
                # Within a zip archive, more may have been taken than the file's size.
                if given > _most_bytes(min(taken - len(chunk), self._size or taken)):
                    raise file_error(
                        self._path,
                        f" unpacks to more than {MOST_RATIO} times its size, which no "
                        "measurement does. If it is meant, unpack it first.",
                    )
                yield piece
        if whole and not member.eof:
            raise self._damage_error("cut short")

    def _damage_error(self, how: str) -> InputError:
        return file_error(self._path, f" is packed with gzip, and is {how}. Copy it again.")


def is_zipped(path: Path, head: bytes) -> bool:
    """Return whether a file that begins with `head` is a zip archive, and not a workbook."""
    if not head.startswith(ZIP):
        return False
    from axlegauge.formats.io.zip_archive import is_document

    return not is_document(path)


def unzipped(path: Path) -> Generator[bytes, None, None]:
    """Yield the chunks of the one file in a zip archive."""
    from axlegauge.formats.io.zip_archive import member_chunks

    yield from member_chunks(path, CHUNK_BYTES, _most_bytes(path.stat().st_size))


def _most_bytes(packed_bytes: int) -> int:
    return max(_FLOOR_BYTES, MOST_RATIO * packed_bytes)


def _in_equal_chunks(pieces: Iterable[bytes]) -> Iterator[bytes]:
    held = bytearray()
    for piece in pieces:
        held += piece
        if len(held) >= CHUNK_BYTES:
            yield bytes(held[:CHUNK_BYTES])
            del held[:CHUNK_BYTES]
    if held:
        yield bytes(held)
