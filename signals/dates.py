"""Who vouched for a date. A Pi has no clock battery, and in the field no time server."""

from typing import Literal

# `time-server`: the machine's clock was synchronised. `tablet`: it was not, and a client gave the
# time. `own-clock`: it was not, and nobody gave the time, so the date may be wrong by any amount.
DatedBy = Literal["time-server", "tablet", "own-clock"]
