"""The assessment of a record while it is being taken."""

import threading
from dataclasses import replace
from itertools import islice

from axlegauge.calibration.readout import Readout
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.result import Assessment, Measurement, conclude
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.records.db.conditions import RecordingConditions
from axlegauge.records.rating.rater import Raters, Result, rated_names
from axlegauge.records.rating.replay import BlockReplay
from axlegauge.signals.block import Block

_AT_ONCE = 40
_BEHIND = (
    "This result is from before the appliance restarted. What has been recorded since is stored, "
    "but not yet counted in it."
)


class RunningResult:
    """After a restart it is `behind` until the stored blocks have been counted again.

    Until then it takes no new block, and gives the result that was stored.
    """

    def __init__(
        self,
        readout: Readout,
        settings: Settings,
        basis: Basis,
        past: RecordingConditions,
        *,
        simulated: bool,
    ) -> None:
        self._raters = Raters(rated_names(readout), readout, settings, past)
        self._names, self._basis, self._simulated = list(readout.channels), basis, simulated
        self._turn = threading.Lock()
        self._stored: Assessment | None = None
        self._waiting: list[tuple[str, Block]] = []
        self.counted_s = 0.0

    @property
    def behind(self) -> bool:
        return self._stored is not None

    def go_on_from(self, stored: Assessment, replay: BlockReplay) -> None:
        channels = [
            replace(one, warnings=list(dict.fromkeys([_BEHIND, *one.warnings])))
            for one in stored.channels
        ]
        self._stored, self._replay = replace(stored, channels=channels), replay
        self._blocks = replay.blocks(self._names)

    def catch_up(self) -> bool:
        """Count some stored blocks. Gives whether it has come to the end of those that it knew."""
        some = list(islice(self._blocks, _AT_ONCE))
        self._raters.feed(some)
        self.counted_s = some[-1][1].start_s if some else self.counted_s
        return len(some) < _AT_ONCE

    def take_the_rest(self) -> None:
        """Call it when all is stored. It stays behind if there is much."""
        self._blocks = self._replay.blocks(self._names)
        if self.catch_up():
            for name in self._raters.inputs:
                for warning in self._replay.warnings(name):
                    self._raters.warn(name, warning)
            self._stored = None

    def feed(self, name: str, block: Block) -> None:
        """It is counted when a result is next asked for, together with the others."""
        if not self.behind:
            with self._turn:
                self._waiting.append((name, block))

    def measurements(self) -> list[Measurement]:
        with self._turn:
            return [one.measurement for one in self._results()]

    def assessment(self) -> Assessment:
        if stored := self._stored:
            return stored
        with self._turn:
            results = [(one.tally, one.measurement) for one in self._results()]
            return conclude(results, self._basis, simulated=self._simulated)

    def _results(self) -> list[Result]:
        waiting, self._waiting = self._waiting, []
        self._raters.feed(waiting)
        return self._raters.results()
