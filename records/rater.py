"""Rates raw counts as they come. Live recording and rating afresh both go through it."""

from dataclasses import dataclass

import numpy as np

from axlegauge.calibration.calibration import ChannelCalibration
from axlegauge.fatigue.assessment import Measurement
from axlegauge.fatigue.settings import Settings
from axlegauge.fatigue.tally import Tally
from axlegauge.signals.block import Block
from axlegauge.signals.errors import InputError
from axlegauge.signals.front_end import FrontEnd
from axlegauge.signals.quality import CountWatch, is_stuck

# The noisiest front end that we know, a bare converter, wanders by 29 µε. A gauge that moves
# less than this cannot be told from one that has come off.
_SILENT_UE = 50.0


@dataclass(frozen=True, kw_only=True)
class RatedChannel:
    """A channel to rate. A load cell can be rated too, through `mpa_per_kn`."""

    name: str
    front_end: FrontEnd
    calibration: ChannelCalibration | None
    mpa_per_kn: float | None = None


class ChannelRater:
    def __init__(self, channel: RatedChannel, settings: Settings) -> None:
        self.tally = Tally(settings)
        self._channel = channel
        self._watch = CountWatch(channel.front_end.clip_counts)
        self._due = 0
        self._missed = 0
        self._damaged = 0
        self._start_s = self._end_s = 0.0
        self._refusal: str | None = None

    def feed(self, block: Block) -> None:
        if not self._due:
            self._start_s = block.start_s
        self._end_s = block.end_s
        self._due += len(block.values)
        self._missed += int(np.isnan(block.values).sum())
        self._watch.feed(block.values)
        calibration, mpa_per_kn = self._channel.calibration, self._channel.mpa_per_kn
        if not calibration or self._refusal:
            return
        try:
            if mpa_per_kn is None:
                self.tally.feed(calibration.derive("stress", block.values))
            else:
                self.tally.feed(calibration.derive("load", block.values) * mpa_per_kn)
        except InputError as error:
            # An open bridge with no amplifier can read as any strain. The recording must go on.
            self._refusal = f"its readings are impossible. {error}"

    def skip_damaged_block(self) -> None:
        self._damaged += 1

    def measurement(self) -> Measurement:
        period_s = (self._end_s - self._start_s) / self._due if self._due else 0.0
        return Measurement(
            name=self._channel.name,
            duration_s=(self._due - self._missed) * period_s,
            missed=self._missed,
            missed_share=self._missed / self._due if self._due else 0.0,
            clipped=self._watch.clipped,
            fault=self._fault(period_s),
            warnings=self._warnings(),
        )

    def _fault(self, period_s: float) -> str | None:
        calibration, tally = self._channel.calibration, self.tally
        if not calibration:
            return "the channel is not calibrated, or its wiring has changed since it was."
        if is_stuck(self._watch.longest_flat_run, period_s):
            stuck_s = self._watch.longest_flat_run * period_s
            return f"the reading was stuck for {stuck_s:.0f} s. Check the gauge and its wires."
        if self._refusal:
            return self._refusal
        if (gauge := calibration.gauge) and tally.samples:
            mpa_per_ue = gauge.hot_spot_factor * gauge.modulus_mpa / 1e6
            moved_ue = (tally.max_mpa - tally.min_mpa) / mpa_per_ue
            if moved_ue < _SILENT_UE:
                return (
                    f"the gauge moved by only {moved_ue:.0f} µε, which could be noise. "
                    "Either the load did not change or the gauge is loose."
                )
        return None

    def _warnings(self) -> list[str]:
        warnings, calibration = [], self._channel.calibration
        if self._damaged:
            warnings.append(f"Damaged blocks, which failed their checksum: {self._damaged}.")
        if calibration and not calibration.shunt:
            warnings.append(
                "No shunt was read, so the gain and the sign are taken on trust from the wiring."
            )
        if calibration and calibration.gauge and calibration.gauge.hot_spot_factor != 1:
            warnings.append(
                f"The stress includes a hot-spot factor of {calibration.gauge.hot_spot_factor:g}. "
                "If the S-N curve already includes the notch, the notch is counted twice."
            )
        return warnings
