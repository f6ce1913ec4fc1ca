"""An S-N curve from test results with run-outs."""

import math
from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from axlegauge.fatigue.assessment.rating import SURVIVALS_PERCENT
from axlegauge.fatigue.counting.rainflow import as_samples
from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.damage.life import rounded
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, Judged, doubtful, note

MOST_TESTS = 2000
_FEW_TESTS = 10
# An unbroken part that ran less than the first is never a run-out. A series that ends at the second
# or later has run-outs there, even if some part was run on and broke.
_LEAST_RUNOUT, _USUAL_RUNOUT = 1e6, 2e6
# A limit that is only known to lie between two levels is in doubt if they differ by this factor.
_WIDE_GAP = 1.25


@dataclass(frozen=True, kw_only=True)
class FittedLevel:
    """The lives of the parts that failed and of those that ran out, and the line's by survival.

    Tests that were `stopped` early are not in the fit.
    """

    amplitude_mpa: float
    failures: list[float]
    runouts: list[float]
    by_survival: dict[int, float]
    stopped: list[float] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class SNFit(Judged):
    """An S-N curve that was fitted to tests.

    Attributes:
        slope: The exponent m.
        slope_interval: Its 95 % interval.
        scatter: The standard deviation of log10 of the life.
        endurance_limit_mpa: The amplitude at which half of the parts fail. None with no run-out.
        knee_cycles: The life at that amplitude.
        levels: The tests at each amplitude, the highest first.
    """

    slope: float
    slope_interval: tuple[float, float]
    scatter: float
    endurance_limit_mpa: float | None
    knee_cycles: float | None
    levels: list[FittedLevel]

    def material(self, name: str, psi: float, endurance_limit_mpa: float | None = None) -> Material:
        """Turn the curve into a material, to rate histories with.

        Args:
            name: The material's name.
            psi: Its sensitivity to the mean stress, a ratio. Fully reversed tests do not show it.
            endurance_limit_mpa: An endurance limit in MPa, which outranks the fit's.

        Returns:
            The material. The fit's doubts go with it, and every life on it shows them.
        """
        limit_mpa = self.endurance_limit_mpa if endurance_limit_mpa is None else endurance_limit_mpa
        if limit_mpa is None or not limit_mpa > 0:
            raise InputError(
                "The tests show no endurance limit. Give one with ", Field("endurance_limit"), "."
            )
        top = self.levels[0]
        tests = sum(len(level.failures) + len(level.runouts) for level in self.levels)
        settled = () if endurance_limit_mpa is None else ("endurance_limit",)
        doubts = [one for one in self.findings if one.severity != "note"]
        return Material(
            name=name,
            source=f"Fitted to {tests} test results.",
            endurance_limit_mpa=limit_mpa,
            knee_cycles=top.by_survival[50]
            * (top.amplitude_mpa / max(limit_mpa, 0.1)) ** self.slope,
            slope=self.slope,
            psi=psi,
            scatter=self.scatter,
            estimated=self.slope_interval[0] < self.slope / 2,
            doubts=tuple(one.message for one in doubts if one.field not in settled),
        )


def fit_sn_curve(amplitude_mpa: ArrayLike, cycles: ArrayLike, failed: ArrayLike) -> SNFit:
    """Fit an S-N curve to fatigue tests, some of which may have run out.

    log N is regressed on log σ over the levels with no run-out. The endurance limit is where half
    of the parts fail, by a probit of all the tests on log σ. A test that was stopped while
    others still broke is no run-out, and is left out.

    Args:
        amplitude_mpa: Each test's fully reversed amplitude, in MPa.
        cycles: The cycles that it lasted, or after which it was stopped.
        failed: Whether the part broke.

    Returns:
        The slope, the scatter, the limit and the knee.
    """
    from scipy import stats

    amplitudes, lives, outcomes = map(as_samples, (amplitude_mpa, cycles, failed))
    _check(amplitudes, lives, outcomes)
    broke = outcomes == 1
    stopped = _stopped_early(lives, broke)
    ran_out = ~broke & ~stopped
    finite = broke & ~np.isin(amplitudes, amplitudes[ran_out])
    x, y = np.log10(amplitudes), np.log10(lives)
    if finite.sum() < 3 or len(set(amplitudes[finite])) < 2:
        raise InputError(
            "The slope needs three failures or more, on at least two levels with no run-out."
        )
    line = stats.linregress(x[finite], y[finite])
    slope, freedom = -float(line.slope), int(finite.sum()) - 2
    if not 1 <= slope <= 40:
        raise InputError(
            f"These tests give a slope of {sig_figs(slope)}, and no S-N curve has that. "
            "Check the columns, or test at levels that are further apart."
        )
    residuals = y[finite] - line.intercept + slope * x[finite]
    scatter = math.sqrt(float(residuals @ residuals) / freedom)
    reach = float(stats.t.ppf(0.975, freedom) * line.stderr)

    def median(level_mpa: float) -> float:
        return float(10 ** min(line.intercept - slope * math.log10(level_mpa), 300))

    limit_mpa, findings = _endurance_limit(x[~stopped], broke[~stopped])
    if stopped.any():
        message = (
            f"Tests that were stopped too early to count as run-outs were left out: "
            f"{stopped.sum()}, the longest at {rounded(lives[stopped].max(), 12)} cycles."
        )
        findings.append(note("rows-left-out", message))
    if finite.sum() < _FEW_TESTS:
        message = f"The slope and the scatter rest on only {finite.sum()} failures."
        findings.append(note("few-tests", message))
    if reach > slope / 2:
        remedy = "Test at levels that are further apart."
        findings.append(doubtful("estimated-curve", "The slope is poorly known.", remedy))
    if limit_mpa and lives[ran_out].min() < median(limit_mpa):
        message = "Some run-outs were stopped before the knee, so the limit may be too high."
        findings.append(_limit_in_doubt(message, "Run such tests for longer."))
    return SNFit(
        slope=slope,
        slope_interval=(slope - reach, slope + reach),
        scatter=scatter,
        endurance_limit_mpa=limit_mpa,
        knee_cycles=median(limit_mpa) if limit_mpa else None,
        levels=[
            FittedLevel(
                amplitude_mpa=level,
                failures=lives[(amplitudes == level) & broke].tolist(),
                runouts=lives[(amplitudes == level) & ran_out].tolist(),
                stopped=lives[(amplitudes == level) & stopped].tolist(),
                by_survival={
                    p: median(level) * 10 ** (-NormalDist().inv_cdf(p / 100) * scatter)
                    for p in SURVIVALS_PERCENT
                },
            )
            for level in np.unique(amplitudes)[::-1].tolist()
        ],
        findings=findings,
    )


def _check(amplitudes: Samples, lives: Samples, outcomes: Samples) -> None:
    if not len(amplitudes) == len(lives) == len(outcomes) <= MOST_TESTS:
        raise InputError(
            f"Give an amplitude, cycles and an outcome for each of up to {MOST_TESTS} tests."
        )
    sound = (amplitudes >= 0.1) & (amplitudes <= 1e4) & (lives > 0) & (lives <= 1e15)
    if len(bad := np.flatnonzero(~(sound & np.isin(outcomes, (0, 1))))):
        raise InputError(
            f"Test {bad[0] + 1} must have an amplitude from 0.1 to 10000 MPa, cycles above 0, and "
            "have either failed or not."
        )


def _stopped_early(lives: Samples, broke: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Return which parts were taken off unbroken before it could tell that they would last."""
    last_failure, series_end = (float(lives[some].max(initial=0)) for some in (broke, ~broke))
    needed = max(_LEAST_RUNOUT, min(last_failure, max(0.9 * series_end, _USUAL_RUNOUT)))
    return ~broke & (lives < needed)


def _limit_in_doubt(message: str, remedy: str) -> Finding:
    return doubtful("estimated-curve", message, remedy, field="endurance_limit")


def _endurance_limit(x: Samples, broke: NDArray[np.bool_]) -> tuple[float | None, list[Finding]]:
    """Return the limit in MPa, given log10 of each test's amplitude."""
    from scipy import optimize, special

    if broke.all():
        return None, [note("few-tests", "No test ran out, so the tests show no endurance limit.")]
    highest_runout, lowest_failure = float(x[~broke].max()), float(x[broke].min())
    if highest_runout <= lowest_failure:  # the likelihood has no maximum
        low_mpa, high_mpa = 10**highest_runout, 10**lowest_failure
        message = (
            "Failures and run-outs overlap on one level at most, so the endurance limit is only "
            f"put between the highest run-out and the lowest failure: {sig_figs(low_mpa, 4)} and "
            f"{sig_figs(high_mpa, 4)} MPa."
        )
        between = note("few-tests", message)
        if high_mpa > _WIDE_GAP * low_mpa:
            between = _limit_in_doubt(message, "Test at levels between the two.")
        return math.sqrt(low_mpa * high_mpa), [between]
    sign, scaled = np.where(broke, 1, -1), (x - x.mean()) / x.std()
    found = optimize.minimize(
        lambda p: -special.log_ndtr(sign * (p[0] + p[1] * scaled)).sum(),
        [0.0, 1.0],
        method="Nelder-Mead",
        options={"xatol": 1e-9, "fatol": 1e-12, "maxiter": 5000},
    )
    offset, steepness = found.x
    limit = x.mean() - x.std() * offset / steepness if steepness > 1e-6 else math.inf
    if not x.min() - 0.3 < limit < x.max():
        return None, [
            note(
                "few-tests",
                "The run-outs do not lie below the failures, so they show no endurance limit.",
            )
        ]
    message = "The endurance limit lies below every level that was tested."
    beyond = _limit_in_doubt(message, "Test at lower levels.")
    return float(10**limit), [beyond] * bool(limit < x.min())
