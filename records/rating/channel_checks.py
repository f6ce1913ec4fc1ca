"""Checks on raw counts: clipping, a stuck or dead gauge, a negative load, a weak calibration."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from axlegauge.calibration.readout import Readout
from axlegauge.fatigue.trust.measurement import Measurement, share_missed
from axlegauge.records.rating.dead_gauge import STILL_UE, DeadGaugeDetector, LoadSwing
from axlegauge.signals.block import Block
from axlegauge.signals.findings import Finding, bad, doubtful, note, on_channel
from axlegauge.signals.quality import CountWatch, is_stuck

# Other channels speak against a gauge only if both they and it should have moved this much.
_CLEAR_UE = 4 * STILL_UE
_LEAST_STILL_S = 2.0
_NOTABLE_STILL_S, _NOTABLE_STILL_SHARE = 10.0, 0.1
# The ground cannot pull on a wheel. As shares of the rated load, and of the samples.
_PULL, _NOTABLE_PULL = -0.25, 0.01
_CHECK_THE_BOND = "Check the gauge's bond and its wires, and record again."
_NAN = np.full(1, np.nan)


class ChannelCheckers:
    """One checker for each channel. Each is told of the loads that the others see."""

    def __init__(self, readout: Readout) -> None:
        self.by_name = {name: ChannelChecker(name, readout) for name in readout.channels}

    def feed(self, blocks: Sequence[tuple[str, Block]]) -> None:
        """Check (channel name, block) pairs, in time order. Many at once cost far less."""
        seen = {name: self.by_name[name].measure(own) for name, own in by_channel(blocks).items()}
        for name, block in blocks:
            strains_ue, loads_kn = next(seen[name])
            self.by_name[name].dead_gauge.feed(block, *strains_ue)
            if not math.isnan(loads_kn[0]):
                swing = LoadSwing(name, block.start_s, block.end_s, *loads_kn)
                for other in self.by_name.values():
                    if other.name != name:
                        other.dead_gauge.add_witness(swing)


def by_channel(blocks: Sequence[tuple[str, Block]]) -> dict[str, list[Block]]:
    found: dict[str, list[Block]] = {}
    for name, block in blocks:
        found.setdefault(name, []).append(block)
    return found


class ChannelChecker:
    """Gathers from one channel's counts how far its stresses can be trusted."""

    def __init__(self, name: str, readout: Readout) -> None:
        self.name, self._readout, self._own = name, readout, readout.channels[name]
        self.findings: list[Finding] = []
        self.dead_gauge = DeadGaugeDetector()
        self._clip_counts = readout.front_ends[name].clip_counts
        self._counts = CountWatch(self._clip_counts)
        self._due = self._missed = self._pulled = 0
        housing = readout.calibration.setup.housing if readout.calibration else None
        self._pull_kn = _PULL * housing.rated_load_kn if housing else -math.inf
        self._start_s = self._end_s = 0.0
        self._low_ue, self._high_ue = math.inf, -math.inf

    def measure(self, blocks: Sequence[Block]) -> Iterator[tuple[list[float], list[float]]]:
        """Take in blocks, and return each one's lowest and highest strain (µε) and load (kN).

        What the channel cannot tell is NaN.
        """
        if not self._due:
            self._start_s = blocks[0].start_s
        self._end_s = blocks[-1].end_s
        self._due += sum(block.due for block in blocks)
        self._missed += sum(block.missed for block in blocks)
        # A NaN before each block gives extremes to one with no values too.
        counts = np.concatenate([part for block in blocks for part in (_NAN, block.values)])
        firsts = np.cumsum([0, *(len(block.values) + 1 for block in blocks[:-1])])
        ends = np.column_stack([np.fmin.reduceat(counts, firsts), np.fmax.reduceat(counts, firsts)])
        self._counts.feed(counts)
        own, strains_ue, loads_kn = self._own, *np.full((2, *ends.shape), np.nan)
        if own and own.gauge:
            strains_ue = np.sort(own.derive("strain", ends))
            self._low_ue = float(np.fmin.reduce(strains_ue[:, 0], initial=self._low_ue))
            self._high_ue = float(np.fmax.reduce(strains_ue[:, 1], initial=self._high_ue))
        if own and (not own.gauge or own.gauge.coefficient_mpa_per_kn is not None):
            loads_kn = np.sort(own.derive("load", ends))
            if (loads_kn < self._pull_kn).any():
                self._pulled += int(np.count_nonzero(own.derive("load", counts) < self._pull_kn))
            loads_kn[np.abs(ends).max(axis=1) >= self._clip_counts] = np.nan
        return zip(strains_ue.tolist(), loads_kn.tolist(), strict=True)

    @property
    def period_s(self) -> float:
        return (self._end_s - self._start_s) / self._due if self._due else 0.0

    @property
    def no_movement(self) -> Finding | None:
        """The reason to give no verdict, if the gauge hardly moved in all the record."""
        if not 0 <= (moved_ue := self._high_ue - self._low_ue) < STILL_UE:
            return None
        message = (
            f"The gauge moved by only {moved_ue:.0f} µε, which could be noise. Either the load did "
            "not change or the gauge is loose."
        )
        return bad("dead-gauge", message, _CHECK_THE_BOND, channel=self.name)

    def measurement(self) -> Measurement:
        """Return what the counts so far say of the channel."""
        calibration = self._readout.calibration
        own = [*self._faults(), *self._clipping(), *self._pull_findings(), *self._stillness()]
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

    def _stillness(self) -> list[Finding]:
        """A gauge that is still at the end may have come off, or the axle may have come to rest."""
        still_s, whole_s = self.dead_gauge.duration_s, self._end_s - self._start_s
        if self.no_movement or still_s <= max(_NOTABLE_STILL_S, _NOTABLE_STILL_SHARE * whole_s):
            return []
        message = (
            f"The gauge was still for the last {still_s:.0f} s of {whole_s:.0f}, which count "
            "towards the life. If the axle was working then, the gauge has come off."
        )
        return [note("dead-gauge", message, start_s=self.dead_gauge.since_s, end_s=self._end_s)]

    def _pull_findings(self) -> list[Finding]:
        if self._pulled <= _NOTABLE_PULL * (self._due - self._missed):
            return []
        message = f"The reading stands for a load of under {self._pull_kn:.0f} kN."
        remedy = (
            "Unless the axle was pulled, look for swapped signal wires, a shunt that was left on, "
            "or a zero that was taken under a load which was not given."
        )
        return [doubtful("negative-load", message, remedy)]

    def _faults(self) -> list[Finding]:
        """Return the finding that leaves the channel with no verdict, if there is one."""
        if not self._own:
            message = "The channel is not calibrated, or its wiring has changed since it was."
            return [bad("not-calibrated", message, "Calibrate it, and rate the record again.")]
        if is_stuck(self._counts.flat.longest, self.period_s):
            stuck_s = self._counts.flat.longest * self.period_s
            message = f"The reading was stuck for {stuck_s:.0f} s."
            return [bad("stuck-reading", message, "Check the gauge and its wires.")]
        for witness, range_kn in self.dead_gauge.witnessed_ranges_kn.items():
            least_ue = range_kn * min(map(self._ue_per_kn, (self.name, witness)))
            if self.dead_gauge.duration_s >= _LEAST_STILL_S and least_ue > _CLEAR_UE:
                since_s = self.dead_gauge.since_s
                message = (
                    f"The gauge was still from {since_s:.0f} s on, while {witness} saw the load "
                    f"change by {range_kn:.0f} kN. It seems to have come off."
                )
                return [bad("dead-gauge", message, _CHECK_THE_BOND, start_s=since_s)]
        return []

    def _ue_per_kn(self, name: str) -> float:
        own = self._readout.channels[name]
        if not own or not own.gauge:
            return math.inf  # a load cell is always believed
        return 1e6 * abs(own.gauge.coefficient_mpa_per_kn or 0) / own.gauge.modulus_mpa
