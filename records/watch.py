"""All that one channel's counts and calibration say about how far its stresses can be trusted."""

import math

import numpy as np

from axlegauge.calibration.readout import Readout
from axlegauge.fatigue.assessment import Measurement
from axlegauge.signals.block import Block
from axlegauge.signals.quality import CountWatch, is_stuck

# The noisiest front end that we know, a bare converter, wanders by 29 µε. A gauge that moves
# less than this cannot be told from one that has come off.
_SILENT_UE = 50.0


class ChannelWatch:
    def __init__(self, name: str, readout: Readout) -> None:
        self.name = name
        self.warnings = _calibration_warnings(name, readout)
        self._own = readout.channels[name]
        self._yield_mpa = (
            readout.calibration.setup.housing.yield_mpa if readout.calibration else None
        )
        self._counts = CountWatch(readout.front_ends[name].clip_counts)
        self._due = self._missed = 0
        self._start_s = self._end_s = 0.0
        self._low, self._high = math.inf, -math.inf

    def feed(self, block: Block) -> None:
        if not self._due:
            self._start_s = block.start_s
        self._end_s, present = block.end_s, block.present
        self._due += len(block.values)
        self._missed += len(block.values) - len(present)
        self._low = present.min(initial=self._low)
        self._high = present.max(initial=self._high)
        self._counts.feed(present)

    @property
    def period_s(self) -> float:
        return (self._end_s - self._start_s) / self._due if self._due else 0.0

    @property
    def silence(self) -> str | None:
        if not self._own or not self._own.gauge or self._due == self._missed:
            return None
        moved_ue = np.ptp(self._own.derive("strain", np.array([self._low, self._high])))
        if moved_ue >= _SILENT_UE:
            return None
        return (
            f"the gauge moved by only {moved_ue:.0f} µε, which could be noise. "
            "Either the load did not change or the gauge is loose."
        )

    def measurement(self) -> Measurement:
        fault = None
        if not self._own:
            fault = "the channel is not calibrated, or its wiring has changed since it was."
        elif is_stuck(self._counts.longest_flat_run, self.period_s):
            stuck_s = self._counts.longest_flat_run * self.period_s
            fault = f"the reading was stuck for {stuck_s:.0f} s. Check the gauge and its wires."
        return Measurement(
            name=self.name,
            duration_s=(self._due - self._missed) * self.period_s,
            missed=self._missed,
            missed_share=self._missed / self._due if self._due else 0.0,
            clipped=self._counts.clipped,
            fault=fault,
            warnings=list(self.warnings),
            yield_mpa=self._yield_mpa,
        )


def _calibration_warnings(name: str, readout: Readout) -> list[str]:
    warnings: list[str] = []
    own, calibration = readout.channels[name], readout.calibration
    if not own or not calibration:
        return warnings
    if not own.shunt:
        warnings.append(
            "No shunt was read, so the gain and the sign are taken on trust from the wiring."
        )
    if own.gauge and own.gauge.hot_spot_factor != 1:
        warnings.append(
            f"The stress includes a hot-spot factor of {own.gauge.hot_spot_factor:g}. "
            "If the S-N curve already includes the notch, the notch is counted twice."
        )
    for gauge in calibration.review.gauges:
        if gauge.name == name:
            doubts = [gauge.fit.verdict] if gauge.fit and gauge.fit.grade != "good" else []
            warnings += [f"From the calibration: {doubt}" for doubt in doubts + gauge.warnings]
    return warnings
