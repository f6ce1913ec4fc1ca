"""Who vouched for a date. A Pi has no clock battery, and in the field no time server."""

from typing import Literal

# `time-server`: the machine's clock was synchronised. `tablet`: it was not, and a client gave the
# time. `own-clock`: it was not, and nobody gave the time, so the date may be wrong by any amount.
DatedBy = Literal["time-server", "tablet", "own-clock"]

_SOURCES = {"tablet": "by a tablet's clock", "own-clock": "by an unchecked clock"}


def dated(date: str, by: DatedBy | None) -> str:
    """Return a date with the clock that gave it. One from a time server needs no remark."""
    return f"{date} ({_SOURCES[by]})" if by in _SOURCES else date
