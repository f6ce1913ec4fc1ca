"""Reduces blocks to their peaks and valleys. Only rainflow cycles below a gate are lost."""

from collections.abc import Mapping

import numpy as np

from axlegauge.calibration.readout import Readout
from axlegauge.fatigue.counting.timed_cycles import without_cycles_below
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.signals.block import Block, Sparse, Stretch
from axlegauge.signals.errors import InputError
from axlegauge.signals.figures import sig_figs

# The newest block is written again as it grows, since a row costs more than a second's peaks.
_LONGEST_BLOCK_S = 60.0
_LARGEST_GATE = 0.1


def gates_in_counts(readout: Readout, gate_mpa: float, settings: Settings) -> dict[str, float]:
    """Return each channel's gate in counts, or refuse to keep only peaks.

    A channel that gives no stress takes the narrowest gate of those that do.
    """
    if point := next(iter(readout.points.values()), None):
        raise InputError(
            f"A {point.kind} needs its {point.part}s' samples at the same moments. "
            "Keep every sample."
        )
    limit_mpa = min(settings.for_channel(one).curve.endurance_limit_mpa for one in readout.channels)
    if not 0 <= gate_mpa <= (most_mpa := _LARGEST_GATE * limit_mpa):
        raise InputError(
            f"The gate must be from 0 to {sig_figs(most_mpa)} MPa, a tenth of the endurance limit.",
            code="out-of-range",
            field="gate_mpa",
        )
    gates = {}
    for name, own in readout.channels.items():
        if not own and readout.is_in_use(name):
            raise InputError(f"{name} is not calibrated, so a gate in MPa means nothing for it.")
        if own and own.gauge:
            low, high = own.derive("stress", own.zero.counts + np.array([0.0, 1.0]))
            gates[name] = gate_mpa / abs(high - low)
    return {name: gates.get(name, min(gates.values(), default=0)) for name in readout.channels}


def as_peaks(
    blocks: list[tuple[str, Block]], gates: Mapping[str, float], newest: Mapping[str, Sparse]
) -> list[tuple[str, Sparse]]:
    """Return the peaks and valleys of (channel name, block) pairs.

    `newest` has each channel's last stored block. Where a new block can be joined to it, the two
    come out as one, which replaces it in the store.
    """
    found: dict[tuple[str, float], Sparse] = {}
    newest = dict(newest)
    for name, block in blocks:
        peaks, earlier = _as_sparse(block), newest.get(name)
        if earlier and _can_join(earlier, peaks):
            peaks = _joined(earlier, peaks)
        points = Stretch(peaks.places.astype(np.float64), peaks.values)
        points = without_cycles_below(points, gates[name])
        places = points.times_s.astype(np.intp)
        newest[name] = found[name, peaks.start_s] = Sparse(
            peaks.start_s, peaks.period_s, points.values, places, peaks.due, peaks.missed
        )
    return [(name, peaks) for (name, _), peaks in found.items()]


def _as_sparse(block: Block) -> Sparse:
    if isinstance(block, Sparse):
        return block
    places = np.flatnonzero(~np.isnan(block.values))
    return Sparse(block.start_s, block.period_s, block.present, places, block.due, block.missed)


def is_gap(block: Block) -> bool:
    """Return whether most of a block's samples were missed."""
    return 2 * block.missed > block.due


def _can_join(earlier: Sparse, later: Sparse) -> bool:
    return (
        later.follows(earlier)
        and later.end_s - earlier.start_s <= _LONGEST_BLOCK_S
        and is_gap(earlier) == is_gap(later)
    )


def _joined(earlier: Sparse, later: Sparse) -> Sparse:
    due = earlier.due + later.due
    return Sparse(
        earlier.start_s,
        (later.end_s - earlier.start_s) / due,
        np.append(earlier.values, later.values),
        np.append(earlier.places, earlier.due + later.places),
        due,
        earlier.missed + later.missed,
    )
