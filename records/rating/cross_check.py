"""Holds the gauges against each other and the load cell: on Live, and in every record."""

import math
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field, replace

from axlegauge.calibration.readout import Readout
from axlegauge.records.rating.load_windows import WINDOW_S, LoadWindow, load_sensors, load_window
from axlegauge.records.rating.suspects import Kind, Suspicion, has_level_of_others, suspects_in
from axlegauge.signals.block import Block, Sparse
from axlegauge.signals.findings import Finding, note

# A window waits so long for a channel that has fallen behind the others.
_PATIENCE_S = 1.5

_NO_CALIBRATION = note(
    "not-checked", "The gauge cannot be checked without a calibration.", "Calibrate it."
)
_NO_COEFFICIENT = note(
    "not-checked",
    "The gauge cannot be held against the others: it has no coefficient, or the load hardly "
    "strains it.",
)
_NOTHING_MOVES = note(
    "not-checked",
    "Nothing moves, so a gauge that is loose, reversed or swapped would not show.",
    "Load the axle to check it.",
)
_ALONE = note(
    "not-checked", "No other channel follows the load, so there is none to hold this one against."
)


@dataclass(frozen=True)
class _Standing:
    """How one sensor stands after the windows so far.

    Attributes:
        held: What is held against it now.
        latest: What the last window that could tell held against it. It takes two alike to change
            `held`, since the window in which a fault begins can look like anything.
        latest_s: When the windows began to say that.
        told: How many windows could tell.
        unchecked: Why the last window could not, if so.
        moved_s: The end of the last window in which it was not still.
        spells: Each kind that was ever held, from its first time to its last.
    """

    held: Suspicion | None = None
    latest: Suspicion | None = None
    latest_s: float = 0.0
    told: int = 0
    unchecked: Finding | None = _NOTHING_MOVES
    moved_s: float = 0.0
    spells: dict[Kind, Finding] = field(default_factory=dict)

    def after(self, found: Suspicion | None, start_s: float, end_s: float) -> "_Standing":
        """Return the standing after a window that could tell, and found that."""
        if (found and found.kind) != (self.latest and self.latest.kind):
            return replace(self, latest=found, latest_s=start_s, told=self.told + 1)
        spells = self.spells
        if found:
            first = spells.get(found.kind) or replace(found.finding, start_s=self.latest_s)
            spells = spells | {found.kind: replace(first, end_s=end_s)}
        held = self.held if found and self.held and found.kind == self.held.kind else found
        return replace(self, held=held, latest=found, told=self.told + 1, spells=spells)


class NeighbourCheck:
    """Tells of a gauge that is unbonded, reversed, swapped or shunted, while the load moves.

    It takes two or three windows of 2 s to tell of a fault, and as long to see it mended. A block
    that has kept only its peaks shows nothing. Memory is bounded, and the outcome does not depend
    on how the samples are cut into blocks.
    """

    def __init__(self, readout: Readout) -> None:
        calibration = readout.calibration
        self._rated_kn = calibration.setup.housing.rated_load_kn if calibration else 0.0
        self._sensors = load_sensors(readout)
        self._blocks: dict[str, list[Block]] = {one.name: [] for one in self._sensors}
        self._reached_s = dict.fromkeys(self._blocks, -math.inf)
        self._standings = dict.fromkeys(self._blocks, _Standing())
        self._start_s = -math.inf

    def feed(self, blocks: Iterable[tuple[str, Block]]) -> None:
        """Take in (channel name, block of counts) pairs, in time order."""
        for name, block in blocks:
            if name not in self._blocks:
                continue
            if block.due and not isinstance(block, Sparse):
                self._blocks[name].append(block)
            self._reached_s[name] = block.end_s
            reached_s = max(min(self._reached_s.values()), block.start_s - _PATIENCE_S)
            while self._start_s + WINDOW_S <= reached_s and self._next_window_s() < reached_s:
                self._start_s = self._next_window_s()
                if self._start_s + WINDOW_S <= reached_s:
                    self._close_window()

    def now(self, name: str) -> Finding | None:
        """Return what is held against a channel now, or a note on why it cannot be checked."""
        if not (standing := self._standings.get(name)):
            return _NO_CALIBRATION
        return standing.held.finding if standing.held else standing.unchecked

    def changed_s(self, name: str) -> float:
        """Return when the latest fault of a channel began, or was mended."""
        return self._standings[name].latest_s if name in self._standings else 0.0

    def ended(self) -> "NeighbourCheck":
        """Return a copy that has judged the last, unfinished window too."""
        end = copy(self)
        end._standings, end._start_s = dict(self._standings), self._next_window_s()
        if any(self._blocks.values()):
            end._close_window()
        return end

    def findings(self, name: str) -> list[Finding]:
        """Return all that was ever held against a channel, each with its times."""
        standing = self._standings.get(name, _Standing())
        if standing.told == 1:  # too short a record for a second window to bear the first out
            standing = standing.after(standing.latest, 0, self._reached_s[name])
        return [
            replace(one, message=f"From {one.start_s:.0f} to {one.end_s:.0f} s: {one.message}")
            for one in standing.spells.values()
        ]

    def still_since_s(self, name: str) -> float:
        """Return since when a calibrated channel has shown nothing but noise."""
        return self._standings[name].moved_s

    def _next_window_s(self) -> float:
        """Return the start of the next window that has any samples. A long gap is skipped."""
        firsts_s = [own[0].start_s for own in self._blocks.values() if own]
        return max(self._start_s, min(firsts_s) // WINDOW_S * WINDOW_S) if firsts_s else math.inf

    def _close_window(self) -> None:
        start_s = self._start_s
        window = load_window(self._sensors, self._blocks, start_s)
        self._start_s += WINDOW_S
        self._blocks = {
            name: [one for one in own if one.end_s > self._start_s]
            for name, own in self._blocks.items()
        }
        if window:
            self._judge(window, start_s)

    def _judge(self, window: LoadWindow, start_s: float) -> None:
        suspects = suspects_in(window, self._rated_kn)
        moving = sum(
            one.tells_load for at, one in enumerate(window.sensors) if window.is_moving[at]
        )
        for at, sensor in enumerate(window.sensors):
            standing, found = self._standings[sensor.name], suspects.get(sensor.name)
            end_s = min(start_s + WINDOW_S, self._reached_s[sensor.name])
            # A fault that is mended at rest shows in the level alone.
            seems_mended = standing.held and has_level_of_others(window, at, self._rated_kn)
            if found or window.is_moving[at] or seems_mended:
                standing = standing.after(found, start_s, end_s)
            if not sensor.tells_load:
                unchecked: Finding | None = _NO_COEFFICIENT
            elif window.is_moving[at]:
                unchecked = None if moving > 1 else _ALONE
            else:
                unchecked = _NOTHING_MOVES
            moved_s = standing.moved_s if window.is_still[at] else end_s
            self._standings[sensor.name] = replace(standing, unchecked=unchecked, moved_s=moved_s)
