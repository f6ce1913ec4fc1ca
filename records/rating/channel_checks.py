"""Checks on raw counts: clipping, a stuck or unmoved gauge, a negative load, no calibration."""

import math
from collections.abc import Sequence

import numpy as np

from axlegauge.calibration.readout import Readout
from axlegauge.fatigue.trust.measurement import Measurement, share_missed
from axlegauge.records.rating.cross_check import NeighbourCheck
from axlegauge.records.rating.suspects import CHECK_THE_BOND, PULL, PULL_REMEDY
from axlegauge.signals.block import Block
from axlegauge.signals.findings import Finding, bad, doubtful, note, on_channel
from axlegauge.signals.quality import CountWatch, is_stuck

# The noisiest front end that we know, a bare converter, wanders by 29 µε. A gauge that moves
# less than this cannot be told from one that has come off.
_STILL_UE = 50.0
_NOTABLE_STILL_S, _NOTABLE_STILL_SHARE = 10.0, 0.1
_NOTABLE_PULL = 0.01  # as a share of the samples


class ChannelChecker:
    """Gathers from one channel's counts how far its stresses can be trusted."""

    def __init__(self, name: str, readout: Readout) -> None:
        self.name, self._readout, self._own = name, readout, readout.channels[name]
        self.findings: list[Finding] = []
        self._counts = CountWatch(readout.front_ends[name].clip_counts)
        self._due = self._missed = self._pulled = 0
        housing = readout.calibration.setup.housing if readout.calibration else None
        self._pull_kn = PULL * housing.rated_load_kn if housing else -math.inf
        self._start_s = self._end_s = 0.0
        self._low_ue, self._high_ue = math.inf, -math.inf
        self._has_every_sample = True

    def feed(self, blocks: Sequence[Block]) -> None:
        """Take in the channel's next blocks. Many at once cost far less."""
        if not blocks:
            return
        if not self._due:
            self._start_s = blocks[0].start_s
        self._end_s = blocks[-1].end_s
        self._due += sum(block.due for block in blocks)
        self._missed += sum(block.missed for block in blocks)
        self._has_every_sample &= not any(0 < len(one.values) < one.due for one in blocks)
        counts = np.concatenate([block.present for block in blocks])
        self._counts.feed(counts)
        if not (own := self._own) or not len(counts):
            return
        ends = np.array([counts.min(), counts.max()])
        if own.gauge:
            low_ue, high_ue = sorted(own.derive("strain", ends).tolist())
            self._low_ue, self._high_ue = min(self._low_ue, low_ue), max(self._high_ue, high_ue)
        gives_load = not own.gauge or own.gauge.coefficient_mpa_per_kn is not None
        if gives_load and own.derive("load", ends).min() < self._pull_kn:
            self._pulled += int(np.count_nonzero(own.derive("load", counts) < self._pull_kn))

    @property
    def period_s(self) -> float:
        return (self._end_s - self._start_s) / self._due if self._due else 0.0

    @property
    def no_movement(self) -> Finding | None:
        """The reason to give no verdict, if the gauge hardly moved in all the record."""
        if not 0 <= (moved_ue := self._high_ue - self._low_ue) < _STILL_UE:
            return None
        message = (
            f"The gauge moved by only {moved_ue:.0f} µε, which could be noise. Either the load did "
            "not change or the gauge is loose."
        )
        return bad("dead-gauge", message, CHECK_THE_BOND, channel=self.name)

    def measurement(self, beside: NeighbourCheck) -> Measurement:
        """Return what the counts so far say of the channel, alone and `beside` the others."""
        calibration = self._readout.calibration
        own = [*self._faults(), *self._clipping(), *self._pull_findings()]
        known = {one.code for one in own}
        own += [one for one in beside.findings(self.name) if one.code not in known]
        if all(one.severity != "bad" for one in own):
            own += self._stillness(beside)
        return Measurement(
            name=self.name,
            duration_s=(self._due - self._missed) * self.period_s,
            missed=self._missed,
            missed_share=share_missed(self._due - self._missed, self._missed),
            findings=[*on_channel(own, self.name), *self.findings],
            quantity="load" if self._own and not self._own.gauge else "strain",
            yield_mpa=calibration.setup.housing.yield_mpa if calibration else None,
            coefficient_mpa_per_kn=self._readout.mpa_per_kn(self.name),
        )

    def _clipping(self) -> list[Finding]:
        message = f"Clipped samples: {self._counts.clipped}. The true peaks were higher."
        remedy = (
            "Use a wider range or a lower gain; or, if the reading jumped there, look for a broken "
            "wire."
        )
        return [bad("clipping", message, remedy)] if self._counts.clipped else []

    def _stillness(self, beside: NeighbourCheck) -> list[Finding]:
        """A gauge that is still at the end may have come off, or the axle may have come to rest."""
        if not self._own or not self._own.gauge or not self._has_every_sample:
            return []
        since_s = beside.still_since_s(self.name)
        still_s, whole_s = self._end_s - since_s, self._end_s - self._start_s
        if self.no_movement or still_s <= max(_NOTABLE_STILL_S, _NOTABLE_STILL_SHARE * whole_s):
            return []
        message = (
            f"The gauge was still for the last {still_s:.0f} s of {whole_s:.0f}, which count "
            "towards the life. If the axle was working then, the gauge has come off."
        )
        return [note("dead-gauge", message, start_s=since_s, end_s=self._end_s)]

    def _pull_findings(self) -> list[Finding]:
        if self._pulled <= _NOTABLE_PULL * (self._due - self._missed):
            return []
        message = f"The reading stands for a load of under {self._pull_kn:.0f} kN."
        return [doubtful("negative-load", message, PULL_REMEDY)]

    def _faults(self) -> list[Finding]:
        """Return the finding that leaves the channel with no verdict, if there is one."""
        if not self._own:
            message = "The channel is not calibrated, or its wiring has changed since it was."
            return [bad("not-calibrated", message, "Calibrate it, and rate the record again.")]
        if is_stuck(self._counts.flat.longest, self.period_s):
            stuck_s = self._counts.flat.longest * self.period_s
            message = f"The reading was stuck for {stuck_s:.0f} s."
            return [bad("stuck-reading", message, "Check the gauge and its wires.")]
        return []
