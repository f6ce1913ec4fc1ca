"""Cuts a stream into frames of equal length, and keeps the few that are worth a close look."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

import numpy as np

from axlegauge.signals.block import Samples

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Frame:
    """Consecutive samples, which remember what has been worked out from them."""

    values: Samples
    _results: dict[Callable[..., Any], Any] = field(default_factory=dict)

    def cached(self, work: Callable[[Samples], T]) -> T:
        """Return `work(values)`, which is worked out only the first time."""
        if work not in self._results:
            self._results[work] = work(self.values)
        return cast(T, self._results[work])


@dataclass(frozen=True, eq=False)
class BestFrames:
    """The frames with the highest scores so far, best first. Of equals, the earlier stays."""

    limit: int
    frames: tuple[Frame, ...] = ()
    scores: tuple[float, ...] = ()

    def offered(self, rows: Samples, scores: Samples) -> "BestFrames":
        """Return the best of these frames and the new ones, which are a row each."""
        if len(self.frames) == self.limit and scores.max() <= self.scores[-1]:
            return self
        scores, old = np.append(self.scores, scores), len(self.frames)
        order = np.argsort(-scores, kind="stable")[: self.limit]
        frames = (self.frames[at] if at < old else Frame(rows[at - old].copy()) for at in order)
        return replace(self, frames=tuple(frames), scores=tuple(scores[order].tolist()))


@dataclass(frozen=True, eq=False)
class LoudestFrames:
    """The frames of a stream that vary most, which are those that do the damage."""

    size: int
    best: BestFrames
    # The last whole frame, and then the samples that do not yet fill another.
    _latest: Samples = field(default_factory=lambda: np.empty(0))

    def fed(self, values: Samples) -> "LoudestFrames":
        """Return the selection after these further samples."""
        taken = self.size if len(self._latest) >= self.size else 0
        if len(self._latest) > taken or len(values) < self.size:
            values = np.append(self._latest, values)
        else:
            taken = 0
        end = len(values) // self.size * self.size
        rows = values[taken:end].reshape(-1, self.size)
        best = self.best.offered(rows, _variances(rows)) if len(rows) else self.best
        return LoudestFrames(self.size, best, values[max(end - self.size, 0) :].copy())

    def finished(self) -> tuple[Frame, ...]:
        """Return frames of one length. The last overlaps the one before, so as to be whole."""
        if len(self._latest) in (0, self.size):
            return self.best.frames
        row = self._latest[None, -self.size :]
        return self.best.offered(row, _variances(row)).frames


def is_peak_list(values: Samples) -> bool:
    """Whether nearly every sample is a peak or a valley, leaving repeated ones out."""
    steps = np.diff(values)
    rising = steps[steps != 0] > 0
    return len(rising) < 2 or bool(np.mean(rising[1:] != rising[:-1]) > 0.98)


def resolution(*samples: Samples) -> float:
    """Return the step that the values are whole multiples of, or 0 if they are not rounded."""
    steps = np.diff(np.sort(np.concatenate(samples)))
    if not len(steps := steps[steps > 1e-9]):
        return 0.0
    multiples = steps / steps.min()
    whole = np.abs(multiples - np.round(multiples)) < 0.1
    return float(steps.min()) if whole.mean() > 0.9 and np.mean(multiples < 1.5) > 0.2 else 0.0


def _variances(rows: Samples) -> Samples:
    """Return each row's variance, by a quick formula that is exact enough to rank them."""
    means = np.einsum("ij->i", rows) / rows.shape[1]
    variances: Samples = np.einsum("ij,ij->i", rows, rows) / rows.shape[1] - means**2
    return variances
