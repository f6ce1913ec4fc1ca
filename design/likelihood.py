"""The likelihood of censored lives whose logarithm y has z = b·y − a in a standard distribution.

That is the smallest extreme value for Weibull, and the normal for lognormal. In a and b the
logarithm of the likelihood is concave, so it has one maximum and its contours are convex.
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from axlegauge.signals.block import Samples

_DIRECTIONS = 240


class Likelihood:
    """The log-likelihood of lives above 0, each of which stands for `counts` parts."""

    def __init__(
        self, lives: Samples, failed: NDArray[np.bool_], counts: Samples, *, normal: bool
    ) -> None:
        logs = np.log(lives)
        self._centre, self._unit = float(logs[failed].mean()), float(np.ptp(logs))
        self._y = (logs - self._centre) / self._unit
        self._failed, self._counts, self._normal = failed, counts, normal
        self._failures = float(counts[failed].sum())
        # From the density of y to that of a life, so that different locations can be compared.
        self._offset = -float(counts[failed] @ (logs[failed] + math.log(self._unit)))

    @cached_property
    def _best(self) -> Samples:
        """The most likely (a, b), by Newton's method with the step halved until it climbs."""
        point = np.array([0.0, 1.0])
        for _ in range(200):
            gradient, curvature = self._derivatives(point)
            step = np.linalg.solve(curvature, gradient)
            if step @ gradient < 1e-20 * self._failures:
                break
            tried = point + np.outer(0.5 ** np.arange(24), step)
            if not (
                climbs := self._log_likelihood(tried) >= self._log_likelihood(point[None])[0] - 1e-9
            ).any():
                break
            point = tried[climbs.argmax()]
        return point

    @property
    def max_log(self) -> float:
        """The log-likelihood at its maximum."""
        return float(self._log_likelihood(self._best[None])[0])

    @property
    def line(self) -> tuple[float, float]:
        """μ and σ of the max_log likely ln L = μ + σ·z."""
        (middle,), (spread,) = self._lines(self._best[None])
        return float(middle), float(spread)

    def contour(self, level: float) -> tuple[Samples, Samples]:
        """Return μ and σ all round the contour on which the log-likelihood is at that level."""
        angles = np.linspace(0, math.tau, _DIRECTIONS, endpoint=False)
        root = np.linalg.cholesky(np.linalg.inv(self._derivatives(self._best)[1]))
        rays = np.column_stack([np.cos(angles), np.sin(angles)]) @ root.T
        rays *= math.sqrt(2 * max(self.max_log - level, 0))
        # On a quadratic the contour would be one ray's length away.
        low, high = np.full(_DIRECTIONS, -3.0), np.full(_DIRECTIONS, 4.0)
        for _ in range(20):
            middle = (low + high) / 2
            inside = self._log_likelihood(self._best + rays * np.exp(middle)[:, None]) >= level
            low, high = np.where(inside, middle, low), np.where(inside, high, middle)
        points = self._best + rays * np.exp(low)[:, None]
        return self._lines(points[points[:, 1] > 0])

    def _lines(self, points: Samples) -> tuple[Samples, Samples]:
        """Return μ and σ for each row of (a, b)."""
        a, b = points.T
        return self._centre + self._unit * a / b, self._unit / b

    def _log_likelihood(self, points: Samples) -> Samples:
        from scipy.special import log_ndtr

        a, b = points.T
        z, failed = np.outer(b, self._y) - a[:, None], self._failed
        if self._normal:
            terms = -(z**2 + math.log(math.tau)) / 2
            terms[:, ~failed] = log_ndtr(-z[:, ~failed])
        else:
            terms = z * failed - np.exp(np.minimum(z, 500))
        total = terms @ self._counts + self._failures * np.log(np.maximum(b, 1e-300))
        return np.where(b > 0, total + self._offset, -np.inf)

    def _derivatives(self, point: Samples) -> tuple[Samples, Samples]:
        """Return the gradient, and the Hessian with its sign changed."""
        from scipy.special import erfcx

        (a, b), failed = point, self._failed
        z = b * self._y - a
        if self._normal:
            rate = math.sqrt(2 / math.pi) / erfcx(np.maximum(z, -35) / math.sqrt(2))
            first, second = np.where(failed, -z, -rate), np.where(failed, 1, rate * (rate - z))
        else:
            first, second = failed - np.exp(z), np.exp(z)
        by = np.array([-np.ones(len(z)), self._y])
        gradient = by @ (self._counts * first) + [0, self._failures / b]
        return gradient, (by * self._counts * second) @ by.T + np.diag([0, self._failures / b**2])
