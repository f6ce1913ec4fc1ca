"""Lives of parts, some of which have not failed yet, and where they stand on probability paper."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from axlegauge.design.likelihood import Likelihood
from axlegauge.fatigue.counting.rainflow import as_samples
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError, require_between

Positions = Literal["benard", "mean"]

MOST_LIVES = 5000
_MOST_PARTS = 1_000_000


@dataclass(frozen=True, eq=False)
class Lives:
    """Checked lives, from the shortest up. Of equal lives, the failure comes first.

    Each stands for `count` parts, which either `failed` at that life or were still sound.
    """

    life: Samples
    failed: NDArray[np.bool_]
    count: Samples

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def failure_lives(self) -> Samples:
        return np.unique(self.life[self.failed])

    def likelihood(self, location: float, *, normal: bool) -> Likelihood:
        """Return the likelihood of the lives beyond `location`. Earlier survivors tell nothing."""
        kept = self.life > location
        return Likelihood(
            self.life[kept] - location, self.failed[kept], self.count[kept], normal=normal
        )

    @property
    def running(self) -> Samples:
        """How many parts were still running just before each failure."""
        failed = np.repeat(self.failed, self.count.astype(np.intp))
        return np.arange(len(failed), 0, -1, dtype=np.float64)[failed]

    def plotted(self, positions: Positions) -> tuple[Samples, Samples]:
        """Return each failure's life, and the share that has failed by then, by Johnson's ranks."""
        counts = self.count.astype(np.intp)
        failed, parts = np.repeat(self.failed, counts), int(counts.sum())
        left = self.running
        ranks = (parts + 1) * (1 - np.cumprod(left / (left + 1)))
        shares = (ranks - 0.3) / (parts + 0.4) if positions == "benard" else ranks / (parts + 1)
        return np.repeat(self.life, counts)[failed], shares


def lives_of(life: ArrayLike, failed: ArrayLike | None, count: ArrayLike | None) -> Lives:
    """Check and sort the lives, and refuse those that no distribution can be fitted to."""
    lives = as_samples(life)
    outcomes, counts = (
        np.ones(len(lives)) if one is None else as_samples(one) for one in (failed, count)
    )
    if not len(lives) == len(outcomes) == len(counts):
        raise InputError(
            "The lives, their outcomes and their counts must be as many as each other."
        )
    if len(lives) > MOST_LIVES:
        raise InputError(f"There are over {MOST_LIVES} lives. Give equal ones once, with a count.")
    if not np.isin(outcomes, (0, 1)).all():
        raise InputError(
            "Each outcome must be 1 for a failure, or 0 for a part that has not failed."
        )
    if not ((counts >= 0) & (counts % 1 == 0)).all() or counts.max(initial=0) > _MOST_PARTS:
        raise InputError(f"Each count must be a whole number from 0 to {_MOST_PARTS}.")
    require_between("The number of parts", counts.sum(), 0, _MOST_PARTS)
    kept = (counts > 0) & ((outcomes == 1) | (lives != 0))
    lives, has_failed, counts = lives[kept], outcomes[kept] == 1, counts[kept]
    for value in lives[~((lives >= 1e-6) & (lives <= 1e15))][:1]:
        raise InputError(f"A life must be above 0, from 1e-06 to 1e+15, not {value:g}.")
    if not has_failed.any():
        raise InputError(
            "No part has failed, so the data say nothing of when parts fail. A fit needs two "
            "failures or more."
        )
    if np.ptp(np.log(lives[has_failed])) < 1e-4:
        raise InputError("A fit needs two failures or more, at lives that differ.")
    order = np.lexsort((~has_failed, lives))
    return Lives(lives[order], has_failed[order], counts[order])
