"""What a few seconds of an unloaded channel's counts say about its wiring."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from axlegauge.calibration.line import fit_line
from axlegauge.calibration.readings import most_scatter_counts
from axlegauge.signals.block import Samples
from axlegauge.signals.front_end import FrontEnd

Verdict = Literal["ok", "fault", "open", "shorted", "saturated", "stuck", "noisy", "drifting"]

WINDOW_S = 5.0

# In Vout/Vex. No sound bridge is out of balance by a tenth of what an open arm gives.
_BROKEN_RATIO = 0.05
_DRIFT_RATIO_PER_MINUTE = 5e-6
_NEAR_THE_END = 0.8
_SWAPPED = "With swapped signal wires it is"

_REMEDIES: dict[Verdict, str] = {
    "ok": "The bridge is steady and within range.",
    "open": "The bridge reads as open. Look for a broken lead, a dry joint or a torn gauge. "
    f"{_SWAPPED} a short instead.",
    "shorted": "The bridge reads as shorted. Look for a solder bridge on the gauge, leads that "
    f"touch, or a broken return wire. {_SWAPPED} an open lead instead.",
    "saturated": "The reading is near the end of its range. Take the load off. If it stays, check "
    "that the completion resistors match the gauge, or lower the gain.",
    "stuck": "The reading does not change at all. Check the converter and its supply.",
    "noisy": "The reading scatters. Hold the load still, earth the shield at one end, and keep "
    "the leads away from power cables.",
    "drifting": "The reading drifts. Hold the load still, and let the gauge and the amplifier "
    "warm up for some minutes, out of sun and wind.",
}


@dataclass(frozen=True, kw_only=True)
class WiringCheck:
    """The verdict on one channel's wiring, and the figures behind it.

    They go by the nominal gain. The noise is a standard deviation.
    """

    verdict: Verdict
    remedy: str
    output_mv_per_v: float | None = None
    noise_uv_per_v: float | None = None
    drift_uv_per_v_min: float | None = None

    @property
    def is_broken(self) -> bool:
        return self.verdict in ("fault", "open", "shorted", "stuck")


def check_wiring(
    times_s: Samples, counts: Samples, front_end: FrontEnd, *, stuck: bool
) -> WiringCheck:
    """Judge a channel's wiring: its drift over all the counts, the rest over the last second."""
    if len(counts) < 4:
        return WiringCheck(verdict="fault", remedy="There are no samples yet.")
    latest = counts[min(np.searchsorted(times_s, times_s[-1] - 1), len(counts) - 4) :]
    ratio, mean, noise = front_end.ratio_per_count, float(latest.mean()), float(latest.std())
    drift = 60 * fit_line(times_s - times_s[0], counts).slope
    # What the noise alone could give, by the standard error of a slope.
    chance = 60 * 4 * max(noise, 0.3) * math.sqrt(12 / len(counts)) / (times_s[-1] - times_s[0])
    verdict: Verdict = "ok"
    if abs(latest).min() >= min(front_end.clip_counts, _BROKEN_RATIO / ratio):
        verdict = "open" if mean < 0 else "shorted"  # more resistance reads as tension
    elif abs(latest).max() > _NEAR_THE_END * front_end.clip_counts:
        verdict = "saturated"
    elif stuck:
        verdict = "stuck"
    elif noise > most_scatter_counts(front_end):
        verdict = "noisy"
    elif abs(drift) > max(_DRIFT_RATIO_PER_MINUTE / ratio, chance):
        verdict = "drifting"
    return WiringCheck(
        verdict=verdict,
        remedy=_REMEDIES[verdict],
        output_mv_per_v=1e3 * ratio * mean,
        noise_uv_per_v=1e6 * ratio * noise,
        drift_uv_per_v_min=1e6 * ratio * drift,
    )
