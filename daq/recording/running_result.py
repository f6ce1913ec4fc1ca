"""The assessment of a record while it is being taken."""

import threading
from itertools import islice

from axlegauge.calibration.readout import Readout
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.concluding import conclude
from axlegauge.fatigue.assessment.result import Assessment, with_more_findings
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.records.db.conditions import RecordingConditions
from axlegauge.records.rating.rater import RatedChannel, Raters, rated_names
from axlegauge.records.rating.replay import BlockReplay
from axlegauge.signals.block import Block
from axlegauge.signals.findings import Finding, doubtful

_AT_ONCE = 40
_BEHIND = doubtful(
    "result-behind",
    "This result is from before the appliance restarted. What has been recorded since is stored, "
    "but not yet counted in it.",
    "Wait until it has caught up.",
)


class RunningResult:
    """Counts a running record's blocks, and gives its assessment so far to any thread.

    After a restart it is `behind` until the stored blocks have been counted again. Until then it
    takes no new block, and gives the result that was stored.
    """

    def __init__(
        self,
        readout: Readout,
        settings: Settings,
        basis: Basis,
        conditions: RecordingConditions,
        *,
        simulated: bool,
    ) -> None:
        self._raters = Raters(rated_names(readout), readout, settings, conditions)
        self._names, self._basis, self._simulated = list(readout.channels), basis, simulated
        self._conditions, self._lock = conditions, threading.Lock()
        self._stored: Assessment | None = None
        self._waiting: list[tuple[str, Block]] = []
        self.counted_s = 0.0

    @property
    def behind(self) -> bool:
        return self._stored is not None

    def resume_from(self, stored: Assessment, replay: BlockReplay) -> None:
        """Begin counting the stored blocks again, and give `stored` until that is done."""
        self._stored, self._replay = with_more_findings(stored, [_BEHIND]), replay
        self._blocks = replay.blocks(self._names)

    def catch_up(self) -> bool:
        """Count a few stored blocks. Return whether those it knew of are all counted."""
        some = list(islice(self._blocks, _AT_ONCE))
        self._raters.feed(some)
        self.counted_s = some[-1][1].start_s if some else self.counted_s
        return len(some) < _AT_ONCE

    def finish_catching_up(self) -> None:
        """Count what was stored meanwhile, and stop being `behind` unless there is much of it.

        Call it only when every block so far has been stored.
        """
        self._blocks = self._replay.blocks(self._names)
        if self.catch_up():
            for name in self._raters.inputs:
                self._raters.add_findings(name, self._replay.findings(name))
            self._stored = None

    def feed(self, name: str, block: Block) -> None:
        """Queue a block. It is counted with the others when a result is next asked for."""
        if not self.behind:
            with self._lock:
                self._waiting.append((name, block))

    def measurements(self) -> list[Measurement]:
        with self._lock:
            return [one.measurement for one in self._results(provisional=False)]

    def as_counted_again(self, conditions: RecordingConditions) -> list[RatedChannel] | None:
        """Return what counting the stored blocks under those conditions would give, if known."""
        if self.behind or conditions != self._conditions:
            return None
        with self._lock:
            return self._results(provisional=False)

    def suspicion(self, name: str) -> tuple[Finding | None, float]:
        """Return what the other channels hold against one, and when that last changed."""
        with self._lock:
            check = self._raters.cross_check
            found = None if self.behind else check.now(name)
            return found if found and found.severity != "note" else None, check.changed_s(name)

    def assessment(self, *, final: bool = False) -> Assessment:
        """Return the result so far. Unless it is `final`, some findings may be seconds old."""
        if stored := self._stored:
            return stored
        with self._lock:
            results = [(one.tally, one.measurement) for one in self._results(provisional=not final)]
            return conclude(results, self._basis, simulated=self._simulated)

    def _results(self, *, provisional: bool) -> list[RatedChannel]:
        waiting, self._waiting = self._waiting, []
        self._raters.feed(waiting)
        return self._raters.results(provisional=provisional)
