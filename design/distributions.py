"""The Weibull and the lognormal distribution of lives."""

import math
from dataclasses import dataclass

import numpy as np

from axlegauge.signals.block import Samples


@dataclass(frozen=True)
class Weibull:
    """The distribution whose reliability is R = exp(−((L − location) / scale) ** shape)."""

    shape: float
    scale: float
    location: float = 0.0

    def hazard(self, life: float) -> float:
        """Return the cumulative hazard −ln R. Unlike R, it keeps its digits in both tails."""
        if life <= self.location:
            return 0.0
        return math.exp(min(self.shape * math.log((life - self.location) / self.scale), 700))

    def life_at(self, hazard: float) -> float:
        """Return the life at which the cumulative hazard reaches that value."""
        return self.location + self.scale * bounded_exp(math.log(hazard) / self.shape)

    @property
    def mean(self) -> float:
        return self.location + self.scale * bounded_exp(math.lgamma(1 + 1 / self.shape))

    @property
    def deviation(self) -> float:
        first, second = (math.gamma(1 + order / self.shape) for order in (1, 2))
        return self.scale * math.sqrt(second - first**2)


@dataclass(frozen=True)
class Lognormal:
    """The distribution in which ln L is normal about ln `scale`, with the deviation `shape`."""

    shape: float
    scale: float

    def hazard(self, life: float) -> float:
        from scipy.special import log_ndtr

        return -float(log_ndtr(math.log(self.scale / life) / self.shape))

    def life_at(self, hazard: float) -> float:
        from scipy.special import ndtri_exp

        return self.scale * bounded_exp(-self.shape * float(ndtri_exp(-hazard)))

    @property
    def mean(self) -> float:
        return self.scale * bounded_exp(self.shape**2 / 2)


def hazard_of(failed_share: float) -> float:
    """Return the cumulative hazard, −ln R, at which that share has failed."""
    return -math.log1p(-failed_share)


def variate(failed_share: Samples, *, normal: bool) -> Samples:
    """Return the height on Weibull or normal probability paper, where a fit is straight."""
    from scipy.special import ndtri

    return np.asarray(ndtri(failed_share) if normal else np.log(-np.log1p(-failed_share)))


def bounded_exp(power: float) -> float:
    """Return exp(power), kept finite: a fit to wild data may ask for more than a float holds."""
    return math.exp(min(max(power, -200), 200))
