"""A history in the frequency domain: damage from its PSD, and a bench run against a field run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.assessment.result import lead_of
from axlegauge.fatigue.assessment.tally import Tally
from axlegauge.fatigue.counting.rainflow import as_samples
from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.damage.life import rounded
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.signals.block import Stretch
from axlegauge.signals.errors import InputError
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, Judged, note, on_roads
from axlegauge.signals.psd import FINEST_HZ, RESOLUTION_HZ, PowerSpectrum, power_spectrum_of

# Within these a signal passes for stationary and Gaussian.
_KURTOSIS, _SKEWNESS, _UNSTEADINESS = (2.5, 3.5), 0.3, 1.5
# A PSD holds the signal if the variance that it misses could lengthen a life by at most the first
# factor. By the second, and where Dirlik is off from rainflow by the third, the lives do not hold.
_WORTH_REFINING, _MISSES_SWAY, _DISAGREES = 1.1, 1.5, 2.0
# Within these a bench run passes for a field run, in the bands with this much of either's variance.
_CLOSE_DB, _CLOSE_DAMAGE, _NOTABLE_BAND = 3.0, 2.0, 0.01


@dataclass(frozen=True, kw_only=True)
class SpectralLives:
    """Median lives from a PSD, on the curve's first slope alone and with no mean stress.

    Attributes:
        narrow_band: In s, as if every peak made a cycle. It is the shortest.
        dirlik: In s, by Dirlik's distribution of ranges.
        tovo_benasciutti: In s, by Tovo and Benasciutti's weighting.
    """

    narrow_band: float
    dirlik: float
    tovo_benasciutti: float


@dataclass(frozen=True, kw_only=True)
class CrossCheck:
    """The spectral lives beside the rainflow life on the same terms, in s.

    They should agree only if the spectral method `applies`: to a stationary Gaussian signal.
    They rest on a PSD of `resolution_hz`, which is finer than the one shown if that misses a sway.
    """

    verdict: str
    applies: bool
    rainflow_s: float
    spectral_s: SpectralLives
    resolution_hz: float | None = None


@dataclass(frozen=True, kw_only=True)
class Band:
    """An octave. `difference_db` is the bench's power over the field's. It `counts` if notable."""

    from_hz: float
    to_hz: float
    difference_db: float
    counts: bool


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """A bench run against the field run that it imitates, octave by octave.

    `damage_ratio` is the share of life that the bench uses in an hour over the field's.
    """

    verdict: str
    equivalent: bool
    damage_ratio: float | None
    bands: list[Band]
    field: PowerSpectrum


@dataclass(frozen=True, kw_only=True)
class SpectralAnalysis(Judged):
    """A history in the frequency domain, with the findings of that history.

    Attributes:
        channel: The one that was analysed.
        unit: Its unit.
        psd: Its statistics, power spectral density and resonances.
        cross_check: Lives from the PSD beside that by rainflow. None unless it is a stress.
        comparison: How it compares with the field run, if one was given.
        simulated: Whether either run was simulated.
    """

    channel: str
    unit: str | None
    psd: PowerSpectrum
    cross_check: CrossCheck | None = None
    comparison: Comparison | None = None
    simulated: bool


def spectral_lives(frequency_hz: ArrayLike, density: ArrayLike, curve: Material) -> SpectralLives:
    """Work out the life of a stationary Gaussian stress from its PSD, by three methods.

    Args:
        frequency_hz: Rising frequencies, in Hz.
        density: The one-sided power spectral density at each, in MPa²/Hz.
        curve: The S-N curve. Only its first slope is used.

    Returns:
        The three lives, in s.
    """
    frequencies, power, m = as_samples(frequency_hz), as_samples(density), curve.slope
    if (
        len(frequencies) != len(power)
        or not (power >= 0).all()
        or not (np.diff(frequencies) > 0).all()
    ):
        raise InputError("A PSD needs rising frequencies, and a density of 0 or more at each.")
    m0, m1, m2, m4 = (
        float(np.trapezoid(power * frequencies**k, frequencies)) for k in (0, 1, 2, 4)
    )
    if not min(m0, m1, m2, m4) > 0:
        raise InputError("The PSD has no power above 0 Hz.")
    scale = max((math.sqrt(m0) / curve.endurance_limit_mpa) ** m / curve.knee_cycles, 1e-280)
    rayleigh = 2 ** (m / 2) * math.gamma(1 + m / 2)
    narrow = math.sqrt(m2 / m0) * scale * rayleigh
    a1, a2 = m1 / math.sqrt(m0 * m2), m2 / math.sqrt(m0 * m4)
    if a2 > 1 - 1e-5:  # one line: both become the narrow band, by way of 0 / 0
        return SpectralLives(narrow_band=1 / narrow, dirlik=1 / narrow, tovo_benasciutti=1 / narrow)

    d1 = max(2 * (a1 * a2 - a2**2) / (1 + a2**2), 1e-12)
    r = (a2 - a1 * a2 - d1**2) / (1 - a2 - d1 + d1**2)
    d2 = (1 - a2 - d1 + d1**2) / (1 - r)
    d3 = 1 - d1 - d2
    q = abs(1.25 * (a2 - d3 - d2 * r) / d1)
    mixture = d1 * q**m * math.gamma(1 + m) + rayleigh * (d2 * abs(r) ** m + d3)
    weight = (a1 - a2) * (1.112 * (1 + a1 * a2 - a1 - a2) * math.exp(2.11 * a2) + a1 - a2)
    weight /= (a2 - 1) ** 2
    return SpectralLives(
        narrow_band=1 / narrow,
        dirlik=1 / (math.sqrt(m4 / m2) * scale * mixture),
        tovo_benasciutti=1 / (narrow * (weight + (1 - weight) * a2 ** (m - 1))),
    )


def analyze_spectrum(
    counted: Counted, field: Counted | None = None, resolution_hz: float = RESOLUTION_HZ
) -> SpectralAnalysis:
    """Work out the critical channel's PSD and spectral lives, and check them against rainflow.

    Args:
        counted: The history. It needs a rate, and is gone through again.
        field: A field run that `counted` imitates on a bench, to compare the two.
        resolution_hz: The spacing of the PSD's frequencies, in Hz. If that misses a slow sway, the
            lives are worked out at the finest spacing that the history allows.

    Returns:
        The spectrum, the cross-check and the comparison.
    """
    channel = counted.lead()
    curve = channel.tally.settings.curve
    plain = Tally(Settings(material=curve, rule="elementary", mean_stress="none"))

    def history() -> Iterator[Stretch]:
        for stretch in channel.history():
            plain.feed(stretch.values)
            yield stretch

    psd = power_spectrum_of(history(), _samples(channel.tally), channel.rate_hz, resolution_hz)
    assert channel.measurement.duration_s
    rainflow_s = channel.measurement.duration_s / max(plain.severity("repeat")[0], 1e-280)
    fine = psd
    if _misses_sway(psd, curve, _WORTH_REFINING):
        samples = channel.tally.samples
        fine = power_spectrum_of(channel.history(), samples, channel.rate_hz, FINEST_HZ)
    comparison = _compare(counted, psd, field, resolution_hz) if field else None
    findings = [*psd_findings(psd), *counted.assessment().findings]
    if field and comparison:
        of_field = [*psd_findings(comparison.field), *field.assessment().findings]
        findings += on_roads({"the field run": [one for one in of_field if one not in findings]})
    return SpectralAnalysis(
        channel=channel.name,
        unit="MPa",
        psd=psd,
        cross_check=_cross_check(fine, rainflow_s, curve),
        comparison=comparison,
        simulated=counted.simulated or bool(field and field.simulated),
        findings=findings,
    )


def psd_findings(psd: PowerSpectrum) -> list[Finding]:
    """Return what a spectrum says of its own limits, as notes."""
    return [note("spectrum-limits", text) for text in psd.warnings]


def _samples(tally: Tally) -> int:
    if tally.tables:
        raise InputError("A table of cycles has no spectrum. Give the history.")
    return tally.samples


def _misses_sway(psd: PowerSpectrum, curve: Material, factor: float) -> bool:
    """Return whether what is too slow for the PSD could lengthen a life by over that factor."""
    return psd.resolved_share < math.pow(factor, -2 / curve.slope)


def _cross_check(psd: PowerSpectrum, rainflow_s: float, curve: Material) -> CrossCheck:
    lives, faults = spectral_lives(psd.frequency_hz, psd.density, curve), []
    if not _KURTOSIS[0] <= psd.kurtosis <= _KURTOSIS[1] or abs(psd.skewness) > _SKEWNESS:
        faults.append(
            f"not Gaussian (kurtosis {sig_figs(psd.kurtosis)}, skewness {psd.skewness:.2f})"
        )
    if psd.unsteadiness is None or psd.unsteadiness > _UNSTEADINESS:
        faults.append("not stationary")
    if _misses_sway(psd, curve, _MISSES_SWAY):
        faults.append("in part too slow for a spectrum of this length")
    if not faults and not 1 / _DISAGREES <= lives.dirlik / rainflow_s <= _DISAGREES:
        faults.append("not one that Dirlik's formula fits")
    verdict = f"Dirlik's life is {rounded(lives.dirlik / rainflow_s)} times that by rainflow."
    if faults:
        verdict = f"The spectral lives do not hold: the signal is {' and '.join(faults)}. {verdict}"
    return CrossCheck(
        verdict=verdict,
        applies=not faults,
        rainflow_s=rainflow_s,
        spectral_s=lives,
        resolution_hz=psd.frequency_hz[1],
    )


def _compare(
    bench: Counted, psd: PowerSpectrum, field: Counted, resolution_hz: float
) -> Comparison:
    named = [one for one in field.channels if one.name == bench.lead().name]
    if not named and len(field.channels) > 1:
        names = ", ".join(one.name for one in field.channels)
        raise InputError(f"The field run has no channel {bench.lead().name!r}, only {names}.")
    field = replace(field, channels=named or field.channels)
    other = field.lead()
    wanted = power_spectrum_of(other.history(), _samples(other.tally), other.rate_hz, resolution_hz)
    bands = _bands(psd, wanted)
    bench_h, field_h = (lead_of(one.assessment()).life_hours for one in (bench, field))
    ratio = (field_h / bench_h if bench_h else 0.0) if field_h else None
    worst = max((band for band in bands if band.counts), key=lambda band: abs(band.difference_db))
    close = ratio is not None and 1 / _CLOSE_DAMAGE <= ratio <= _CLOSE_DAMAGE
    equivalent = close and abs(worst.difference_db) <= _CLOSE_DB
    damage = (
        "The field run does no damage."
        if ratio is None
        else f"An hour on the bench does the damage of {rounded(ratio)} hours in the field."
    )
    return Comparison(
        verdict=(
            f"The bench run is {'' if equivalent else 'not '}equivalent to the field run. {damage} "
            f"The largest difference is {worst.difference_db:+.1f} dB, from "
            f"{sig_figs(worst.from_hz)} to {sig_figs(worst.to_hz)} Hz."
        ),
        equivalent=equivalent,
        damage_ratio=ratio,
        bands=bands,
        field=wanted,
    )


def _bands(bench: PowerSpectrum, field: PowerSpectrum) -> list[Band]:
    """Octaves about 1, 2, 4 Hz and so on. The first reaches down to 0, and the last to the end."""
    lowest_hz = 2 * max(one.frequency_hz[1] for one in (bench, field))
    highest_hz = max(one.frequency_hz[-1] for one in (bench, field))
    powers = np.arange(math.ceil(math.log2(lowest_hz) - 0.5), math.log2(highest_hz) - 0.5)
    edges = np.concatenate([[0], 2 ** (powers + 0.5), [highest_hz]])

    def variances(psd: PowerSpectrum) -> np.ndarray:
        steps = np.diff(psd.frequency_hz) * (np.add(psd.density[1:], psd.density[:-1]) / 2)
        found = np.diff(np.interp(edges, psd.frequency_hz, np.append(0, np.cumsum(steps))))
        return np.asarray(np.maximum(found, 1e-10 * found.sum()))

    one, other = variances(bench), variances(field)
    notable = np.maximum(one / one.sum(), other / other.sum()) >= _NOTABLE_BAND
    columns = (edges[:-1], edges[1:], 10 * np.log10(one / other), notable)
    return [
        Band(from_hz=low, to_hz=high, difference_db=difference, counts=counts)
        for low, high, difference, counts in zip(
            *(column.tolist() for column in columns), strict=True
        )
    ]
