"""A history of load, read whole."""

from pathlib import Path

import numpy as np

from axlegauge.formats.history.history import History
from axlegauge.formats.io.errors import file_error
from axlegauge.signals.block import Block
from axlegauge.signals.units import find_unit

_MOST_SAMPLES = 10_000_000


def read_load_kn(path: Path) -> Block:
    """Return the file's one channel of load, in kN, without its missing samples."""
    history = History(path)
    units = {at: find_unit(history.channel(at).unit) for at in history.signals}
    scales = {at: unit.scale for at, unit in units.items() if unit and unit.quantity == "load"}
    if len(scales) != 1:
        raise file_error(path, " must have one column of load, headed with its unit: load_kn.")
    ((column, scale),) = scales.items()
    pieces, samples = [], 0
    for (values,) in history.read([column]):
        pieces.append(values[~np.isnan(values)] * scale)
        if (samples := samples + len(pieces[-1])) > _MOST_SAMPLES:
            raise file_error(path, f" has more than {_MOST_SAMPLES} samples. Give a shorter one.")
    if not samples:
        raise file_error(path, f" has no samples under {history.channel(column).name!r}.")
    if not history.timeline.period_s:
        raise file_error(path, " must have a column of rising time, headed with its unit: time_s.")
    return Block(0.0, history.timeline.period_s, np.concatenate(pieces))
