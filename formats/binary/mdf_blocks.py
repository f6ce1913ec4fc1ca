"""Checks the links between the blocks of an MDF 4 file, and mends one that has lost its end.

Every block begins with its kind, its length and its number of links, which are places in the file.
asammdf skips a block that is not whole, and so would lose samples or a scaling without a word.
"""

from pathlib import Path

import numpy as np

from axlegauge.formats.binary.reader import DamageError

_FIRST_BLOCK, _HEAD_BYTES, _LINK_BYTES = 64, 24, 8
_SAMPLES = (b"##DT", b"##DV", b"##DI", b"##SD", b"##RD")
# The links without which the samples that remain are still right: to lists of samples, and to the
# file's history, attachments, events and comments. None stands for all of a block's links.
_DISPENSABLE = {
    b"##HD": (1, 2, 3, 4, 5),
    b"##DG": (2, 3),
    b"##CG": (4, 5),
    b"##CN": (5, 7),
    **dict.fromkeys([b"##DL", b"##HL", b"##FH", b"##AT", b"##EV", b"##CH", b"##SR"]),
}


def repairs(path: Path) -> dict[int, bytes]:
    """Return the bytes to put at each place, so that a file that was cut off is whole but shorter.

    There are none for a sound file. One that has lost the description of a channel is refused.
    """
    size, found = path.stat().st_size, dict[int, bytes]()
    with path.open("rb") as file:

        def head_at(place: int) -> tuple[bytes, int, int]:
            file.seek(min(place, size))
            head = file.read(_HEAD_BYTES)
            if len(head) < _HEAD_BYTES:
                return b"", size, 0
            length, links = (int.from_bytes(head[at : at + 8], "little") for at in (8, 16))
            if head[:2] != b"##" or length < _HEAD_BYTES + _LINK_BYTES * links:
                raise DamageError(f"no block begins at byte {place}")
            return head[:4], length, links

        def remains(place: int) -> bool:
            kind, length, links = head_at(place)
            if place + length > size and kind in _SAMPLES and not links:
                found[place + 8] = (size - place).to_bytes(8, "little")
                return True
            return place + length <= size

        if not remains(_FIRST_BLOCK):
            raise DamageError("its header is not whole")
        waiting, seen = [_FIRST_BLOCK], {0, _FIRST_BLOCK}
        while waiting:
            kind, _, count = head_at(place := waiting.pop())
            links = np.frombuffer(file.read(_LINK_BYTES * count), "<u8").tolist()
            lost = [at for at, link in enumerate(links) if link not in seen and not remains(link)]
            dispensable = _DISPENSABLE.get(kind, ())
            if vital := [at for at in lost if dispensable is not None and at not in dispensable]:
                raise DamageError(f"the block at byte {links[vital[0]]} is not whole")
            if kind == b"##DL" and any(lost):
                # The list is written anew, so that no samples after a lost block are read.
                kept = next(at for at in lost if at)
                found |= _shorter_list(place, links[1:kept])
                links = links[1:kept]
            else:
                for at in lost:
                    found[place + _HEAD_BYTES + _LINK_BYTES * at], links[at] = bytes(_LINK_BYTES), 0
            waiting += set(links) - seen
            seen.update(links)
    return found


def _shorter_list(place: int, blocks: list[int]) -> dict[int, bytes]:
    """Return a last list of just those blocks. It claims equal lengths, which nothing reads."""
    numbers = [len(blocks) + 1, 0, *blocks, 1 | len(blocks) << 32, 0]
    length = 16 + _LINK_BYTES * len(numbers)
    return {place + 8: np.array([length, *numbers], "<u8").tobytes()}
