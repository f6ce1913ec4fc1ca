"""A Weibull or lognormal distribution fitted to lives, with its confidence bounds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.design.distributions import Lognormal, Weibull, bounded_exp, hazard_of, variate
from axlegauge.design.lives import Lives, Positions, lives_of
from axlegauge.design.rank_bounds import MOST_FAILURES, simulated_lines
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import Field, InputError, require_between, require_one_of
from axlegauge.signals.findings import Finding, Judged, note

Distribution = Literal["weibull", "weibull-3", "lognormal"]
FitMethod = Literal["likelihood", "ranks"]
Bounds = Literal["likelihood", "simulated", "borrowed"]
Interval = tuple[float, float]

_SHARES = (1e-5, 1e-4, 1e-3, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99, 0.999)
_MOST_POINTS = 400
_FEW_FAILURES, _FEW_FOR_A_LOCATION = 10, 20
# Of the first failure's life. They crowd towards it, where the fit changes fastest.
_LOCATIONS = 1 - np.append(np.linspace(1, 0.2, 12, endpoint=False), np.geomspace(0.2, 1e-4, 20))


@dataclass(frozen=True, kw_only=True)
class PlotPoint:
    """A point on probability paper: by this `life`, this `share` of the parts has failed.

    `variate` is that share's height on the paper.
    """

    life: float
    share: float
    variate: float


@dataclass(frozen=True, kw_only=True)
class LinePoint(PlotPoint):
    """A point of the fitted line, with the confidence interval of its life."""

    interval: Interval


@dataclass(frozen=True, kw_only=True)
class LifeFit(Judged):
    """A distribution fitted to lives. Every life is in the data's own unit.

    An interval is a pair of two-sided bounds at the `confidence`. It always holds its estimate.

    Attributes:
        distribution: `weibull`, `weibull-3` or `lognormal`.
        method: `likelihood` or `ranks`.
        positions: The plotting positions, `benard` or `mean`.
        unit: The lives' unit, if a file named it.
        failures: The number of parts that failed.
        survivors: The number that had not failed.
        shape: Weibull's shape. For lognormal, the standard deviation of ln L.
        scale: The life beyond the location by which 63.2 % fail. For lognormal, the median.
        location: The life before which none fails. It is 0 but for `weibull-3`.
        b10: The life by which 10 % fail.
        median: The life by which half fail.
        mean: The mean life.
        longest: The longest life in the data. Beyond it the fit is extrapolated.
        confidence: That of the intervals, as a fraction.
        bounds: How they were found: by the `likelihood` ratio; `simulated`, for a two-parameter
            Weibull by ranks; or for other fits by ranks `borrowed` from the likelihood's fit.
        shape_interval: The bounds of the shape.
        scale_interval: The bounds of the scale.
        location_interval: The bounds of the location for `weibull-3`, and otherwise None.
        b10_interval: The bounds of B10.
        median_interval: The bounds of the median.
        points: Up to 400 of the failures, for a probability plot.
        line: The fit with its bounds, for that plot.
        simulated: Whether the lives are simulated.
    """

    distribution: Distribution
    method: FitMethod
    positions: Positions
    unit: str | None = None
    failures: int
    survivors: int
    shape: float
    scale: float
    location: float
    b10: float
    median: float
    mean: float
    longest: float
    confidence: float
    bounds: Bounds = "likelihood"
    shape_interval: Interval
    scale_interval: Interval
    location_interval: Interval | None
    b10_interval: Interval
    median_interval: Interval
    points: list[PlotPoint]
    line: list[LinePoint]
    simulated: bool = False

    def __post_init__(self) -> None:
        """Keep a warning that is given as a sentence alone, as a note."""
        given = self.warnings
        super().__post_init__()
        if added := [note("earlier-warning", text) for text in given if text not in self.warnings]:
            object.__setattr__(self, "findings", [*added, *self.findings])
            super().__post_init__()

    def with_findings(self, findings: Iterable[Finding]) -> Self:
        """Return the same fit with these findings in place of its own."""
        return replace(self, findings=list(findings), warnings=[])

    @property
    def model(self) -> Weibull | Lognormal:
        """The fitted distribution."""
        if self.distribution == "lognormal":
            return Lognormal(self.shape, self.scale)
        return Weibull(self.shape, self.scale, self.location)


def fit_lives(
    life: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    count: ArrayLike | None = None,
    distribution: Distribution = "weibull",
    method: FitMethod = "likelihood",
    positions: Positions = "benard",
    confidence: float = 0.9,
) -> LifeFit:
    """Fit a Weibull or lognormal distribution to lives, of which some may be survivors'.

    Weibull's reliability is R = exp(−((L − location) / scale) ** shape).

    Args:
        life: Each part's life L, in any one unit. At most 5000 entries.
        failed: For each, 1 if it failed there, or 0 if it has lasted so far. By default all failed.
        count: How many parts each entry stands for. By default one.
        distribution: `weibull`, `weibull-3`, which also fits a location, or `lognormal`.
        method: `likelihood` for the maximum likelihood, or `ranks` to regress ln L on the plotting
            positions.
        positions: The plotting position of rank i among N: `benard` is (i − 0.3)/(N + 0.4), and
            `mean` is i/(N + 1).
        confidence: That of the two-sided bounds, from 0.5 to 0.999.

    Returns:
        The parameters, the B10 and median lives, their bounds, and a probability plot's points.

    Example:
        >>> fit = fit_lives([120e3, 180e3, 210e3, 260e3, 300e3], failed=[1, 1, 1, 1, 0])
        >>> fit.failures, fit.survivors, fit.b10 < fit.median < fit.scale
        (4, 1, True)
    """
    require_one_of("The distribution", distribution, get_args(Distribution), field="distribution")
    require_one_of("The method", method, get_args(FitMethod), field="method")
    require_one_of("The positions", positions, get_args(Positions), field="positions")
    require_between("The confidence, as a fraction,", confidence, 0.5, 0.999, field="confidence")
    lives, normal = lives_of(life, failed, count), distribution == "lognormal"
    plotted, shares = lives.plotted(positions)
    heights = variate(shares, normal=normal)
    location, locations = 0.0, [0.0]
    if distribution == "weibull-3":
        location, locations = _fit_location(lives, method, plotted, heights)
    likelihood = lives.likelihood(location, normal=normal)
    middle, spread = likelihood.line
    if method == "ranks":
        spread, middle = np.polyfit(heights, np.log(plotted - location), 1).tolist()
    scale = bounded_exp(middle)
    model = Lognormal(spread, scale) if normal else Weibull(1 / spread, scale, location)
    bounds: Bounds = "likelihood" if method == "likelihood" else "borrowed"
    if method == "ranks" and distribution == "weibull" and lives.failures <= MOST_FAILURES:
        bounds, tail, starts = "simulated", (1 - confidence) / 2, np.zeros(1)
        middles, spreads = simulated_lines(lives.running, heights, middle, spread)
    else:
        level = likelihood.max_log - NormalDist().inv_cdf((1 + confidence) / 2) ** 2 / 2
        if distribution == "weibull-3":
            locations = _likely_locations(lives, locations, level)
        tail = 0.0
        starts, middles, spreads = _confidence_region(lives, locations, level, normal=normal)

    def interval(values: Samples, estimate: float) -> Interval:
        low, high = np.quantile(values, [tail, 1 - tail]).tolist()
        return min(low, estimate), max(high, estimate)

    def on_line(share: float) -> LinePoint:
        height = float(variate(np.array(share), normal=normal))
        likely = starts + np.exp(np.clip(middles + spreads * height, -200, 200))
        found = model.life_at(hazard_of(share))
        return LinePoint(life=found, share=share, variate=height, interval=interval(likely, found))

    shown = np.unique(np.linspace(0, len(plotted) - 1, _MOST_POINTS).round().astype(np.intp))
    b10, median = on_line(0.1), on_line(0.5)
    return LifeFit(
        distribution=distribution,
        method=method,
        positions=positions,
        failures=lives.failures,
        survivors=int(lives.count.sum()) - lives.failures,
        shape=model.shape,
        scale=scale,
        location=location,
        b10=b10.life,
        median=median.life,
        mean=model.mean,
        longest=float(lives.life[-1]),
        confidence=confidence,
        bounds=bounds,
        shape_interval=interval(spreads if normal else 1 / spreads, model.shape),
        scale_interval=interval(np.exp(np.clip(middles, -200, 200)), scale),
        location_interval=interval(np.array(locations), location)
        if distribution == "weibull-3"
        else None,
        b10_interval=b10.interval,
        median_interval=median.interval,
        points=[
            PlotPoint(life=x, share=share, variate=y)
            for x, share, y in np.column_stack([plotted, shares, heights])[shown].tolist()
        ],
        line=[
            on_line(share)
            for share in _SHARES
            if min(shares[0] / 4, 0.05) <= share <= max(1 - (1 - shares[-1]) / 10, 0.9)
        ],
        findings=_findings(lives, distribution, bounds, model),
    )


def _fit_location(
    lives: Lives, method: FitMethod, plotted: Samples, heights: Samples
) -> tuple[float, list[float]]:
    """Return Weibull's location, and the locations to seek its bounds among.

    The likelihood always rises without end just under the first failure. That rise is no estimate,
    so the search ends in the dip before it.
    """
    if len(lives.failure_lives) < 4:
        raise InputError(
            "Three parameters need four failures or more. Fit two.", field="distribution"
        )
    tried = (plotted[0] * _LOCATIONS).tolist()

    def likely(location: float) -> float:
        return lives.likelihood(location, normal=False).max_log

    def straight(location: float) -> float:
        return float(np.corrcoef(heights, np.log(plotted - location))[0, 1])

    scores = [likely(location) for location in tried]
    while len(scores) > 1 and scores[-1] > scores[-2]:
        scores.pop()
    sound = tried[: len(scores)]
    if method == "ranks":
        location = _refined_maximum(straight, tried, [straight(one) for one in tried])
    elif len(sound) == 1:
        raise InputError(
            "With three parameters the likelihood of these lives has no maximum: it rises until "
            "the location meets the first failure. Fit two parameters, or give ",
            Field("method", "ranks"),
            ".",
        )
    else:
        location = _refined_maximum(likely, sound, scores)
    return location, [location, *(tried if location >= sound[-1] else sound)]


def _refined_maximum(
    score: Callable[[float], float], tried: list[float], scores: list[float]
) -> float:
    """Return where `score` is highest, searching around the best of the values tried."""
    from scipy.optimize import minimize_scalar

    at = int(np.argmax(scores))
    bounds = tried[max(at - 1, 0)], tried[min(at + 1, len(tried) - 1)]
    found = minimize_scalar(
        lambda one: -score(one), bounds=bounds, options={"xatol": 1e-7 * bounds[1]}
    )
    return float(found.x) if -found.fun > scores[at] else tried[at]


def _likely_locations(lives: Lives, tried: list[float], level: float) -> list[float]:
    """Return even steps across the locations whose log-likelihood reaches that level."""
    from scipy.optimize import brentq

    def margin(location: float) -> float:
        return lives.likelihood(location, normal=False).max_log - level

    tried = sorted(tried)
    first, *_, last = [at for at, location in enumerate(tried) if margin(location) > 0] * 2
    low, high = (
        brentq(margin, tried[at], tried[beyond]) if 0 <= beyond < len(tried) else tried[at]
        for at, beyond in ((first, first - 1), (last, last + 1))
    )
    return sorted([tried[first], *np.linspace(low, high, 14).tolist()])


def _confidence_region(
    lives: Lives, locations: list[float], level: float, *, normal: bool
) -> Samples:
    """Return rows of the location, μ and σ, round the edge of the fits that reach that level."""
    edges = []
    for location in locations:
        if (likelihood := lives.likelihood(location, normal=normal)).max_log > level:
            middles, spreads = likelihood.contour(level)
            edges.append([np.full(len(middles), location), middles, spreads])
    return np.concatenate(edges, axis=1)


def _findings(
    lives: Lives, distribution: Distribution, bounds: Bounds, model: Weibull | Lognormal
) -> list[Finding]:
    findings, longest = [], float(lives.life[-1])
    if isinstance(model, Weibull) and distribution == "weibull-3" and not model.location:
        message = "The lives show no location: the best fit has it at 0."
        findings.append(note("model-limits", message, field="distribution"))
    if lives.failures < _FEW_FAILURES:
        message = f"With only {lives.failures} failures the scatter comes out too small, and the "
        message += "bounds are somewhat too narrow."
        if bounds == "simulated":
            message = f"With only {lives.failures} failures, go by the bounds and not the estimate."
        findings.append(note("few-tests", message))
    if distribution == "weibull-3" and lives.failures < _FEW_FOR_A_LOCATION:
        message = f"A location needs about {_FEW_FOR_A_LOCATION} failures."
        remedy = "Do not take it for a life that no part falls short of."
        findings.append(note("few-tests", message, remedy, field="distribution"))
    shares = {"B10": 0.1, "the median": 0.5}
    beyond = [name for name, share in shares.items() if model.life_at(hazard_of(share)) > longest]
    if beyond:
        message = (
            f"No part has run as long as {' or '.join(beyond)}, so that rests on the choice of "
            "distribution."
        )
        findings.append(note("model-limits", message, field="distribution"))
    if bounds == "borrowed":
        message = (
            "The bounds are borrowed from the fit by likelihood, and widened where the estimate by "
            "ranks lies outside them."
        )
        findings.append(note("model-limits", message, field="method"))
    return findings
