"""Life to a crack at a notch, by Neuber's rule and the strain-life curve."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from axlegauge.fatigue.assessment.concluding import conclude
from axlegauge.fatigue.assessment.counted import Counted, CountedChannel, count_stress
from axlegauge.fatigue.assessment.result import unrated_in
from axlegauge.fatigue.counting.cycles import Cycles
from axlegauge.fatigue.damage.life import Life, life_from, over_block
from axlegauge.fatigue.trust.method import OF_THE_CURVE
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import require_between
from axlegauge.signals.findings import Judged, accepting, doubtful


@dataclass(frozen=True, kw_only=True)
class StrainLifeCurve:
    """A material's cyclic stress-strain curve and its strain-life curve.

    The first is ε = σ/E + (σ/K′)^(1/n′), and the second εa = (σf′/E)(2N)^b + εf′(2N)^c.

    Attributes:
        modulus_mpa: E, in MPa.
        k_prime_mpa: The cyclic strength coefficient K′, in MPa.
        n_prime: The cyclic hardening exponent n′.
        sigma_f_mpa: The fatigue strength coefficient σf′, in MPa.
        b: The fatigue strength exponent, below 0.
        epsilon_f: The fatigue ductility coefficient εf′.
        c: The fatigue ductility exponent, below 0.
    """

    modulus_mpa: float
    k_prime_mpa: float
    n_prime: float
    sigma_f_mpa: float
    b: float
    epsilon_f: float
    c: float

    def __post_init__(self) -> None:
        require_between("The modulus in MPa", self.modulus_mpa, 1e3, 1e6, field="modulus")
        require_between("K′ in MPa", self.k_prime_mpa, 10, 1e5, field="k_prime")
        require_between("n′", self.n_prime, 0.02, 0.6, field="n_prime")
        require_between("σf′ in MPa", self.sigma_f_mpa, 10, 1e5, field="sigma_f")
        require_between("b", self.b, -0.5, -0.02, field="b")
        require_between("εf′", self.epsilon_f, 1e-3, 100, field="epsilon_f")
        require_between("c", self.c, -2, -0.1, field="c")

    def strain(self, stress_mpa: Samples) -> Samples:
        """Return the strain at each stress, on the cyclic curve."""
        return stress_mpa / self.modulus_mpa + (stress_mpa / self.k_prime_mpa) ** (1 / self.n_prime)

    def local_mpa(self, elastic_mpa: Samples) -> Samples:
        """Return the true stress by Neuber's rule, for a first loading or for an amplitude."""
        size = np.maximum(np.abs(elastic_mpa), 1e-12)

        def energy(log_stress: Samples) -> Samples:
            return np.exp(log_stress) * self.strain(np.exp(log_stress))

        found = _solve(energy, size**2 / self.modulus_mpa, np.log(size) - 12, np.log(size))
        return np.copysign(np.exp(found), elastic_mpa)

    def cycles(self, strain: Samples, peak_mpa: Samples | None = None) -> Samples:
        """Return the life at each strain amplitude: by Coffin-Manson or, given peaks, by SWT."""

        def demand(log_reversals: Samples) -> Samples:
            stress_mpa = self.sigma_f_mpa * np.exp(self.b * log_reversals)
            borne = stress_mpa / self.modulus_mpa + self.epsilon_f * np.exp(self.c * log_reversals)
            return -borne * (1 if peak_mpa is None else stress_mpa)

        wanted = strain * (1 if peak_mpa is None else peak_mpa)
        found = _solve(demand, -wanted, np.zeros(len(strain)), np.full(len(strain), 500.0))
        return np.where(found > 499, np.inf, np.exp(found) / 2)


@dataclass(frozen=True, kw_only=True)
class NotchLife(Judged):
    """The life to a crack at a notch, with the findings of the history that it rests on.

    A block is one pass of the input, so for one cycle `life_blocks` is the cycles to a crack.

    Attributes:
        channel: The one that cracks first.
        stress_amplitude_mpa: The largest cycle's true amplitude at the notch, in MPa.
        strain_amplitude: Its strain amplitude there.
        peak_stress_mpa: Its peak there, in MPa.
        coffin_manson: The life with the mean stress ignored.
        swt: The life by Smith, Watson and Topper, which counts the mean.
        simulated: Whether the input was simulated.
    """

    channel: str
    stress_amplitude_mpa: float
    strain_amplitude: float
    peak_stress_mpa: float
    coffin_manson: Life
    swt: Life
    simulated: bool


def one_cycle(amplitude_mpa: float, mean_mpa: float) -> Counted:
    """Return one nominal cycle as an input."""
    require_between("The amplitude in MPa", amplitude_mpa, 0.1, 1e4, field="amplitude")
    require_between("The mean in MPa", mean_mpa, -1e4, 1e4, field="mean")
    return count_stress(Cycles(np.array([2.0 * amplitude_mpa]), np.array([mean_mpa]), np.ones(1)))


def notch_life(nominal: Counted, notch_factor: float, curve: StrainLifeCurve) -> NotchLife:
    """Work out the life to a crack at a notch, by Neuber's rule and the strain-life curve.

    Each loop is hung on the rising branch of the largest, which gives it the highest peak that any
    order of the cycles could. So `swt` errs on the safe side, and is exact for one amplitude.

    Args:
        nominal: The counted history or table. Each channel's stress is taken as the nominal one.
        notch_factor: The fatigue notch factor, from 1 up.
        curve: The material's constants.

    Returns:
        The lives of the channel that cracks first.
    """
    require_between("The notch factor", notch_factor, 1, 20, field="notch")
    nominal.lead()  # refuses if no channel has a verdict
    assessment = conclude(
        [(one.tally, one.measurement) for one in nominal.channels],
        nominal.basis,
        simulated=nominal.simulated,
        correction="swt",
    )
    unrated = unrated_in(assessment)
    lives = [
        (_channel_life(nominal, one, notch_factor, curve), 1 - one.measurement.missed_share)
        for one in nominal.channels
        if one.name not in unrated
    ]
    worst, _ = max(
        lives, key=lambda pair: ((pair[0].swt.damage or 0) / pair[1], pair[0].strain_amplitude)
    )
    of_the_input = [one for one in assessment.findings if one.code not in OF_THE_CURVE]
    return worst.with_findings([*of_the_input, *accepting(worst.findings, nominal.basis.accept)])


def _channel_life(
    nominal: Counted, channel: CountedChannel, notch_factor: float, curve: StrainLifeCurve
) -> NotchLife:
    measured, tally = channel.measurement, channel.tally
    low, high = notch_factor * np.array([[tally.min_mpa], [tally.max_mpa]])
    widest_mpa = curve.local_mpa((high - low) / 2)
    lowest_mpa = curve.local_mpa(low) if -low > high else curve.local_mpa(high) - 2 * widest_mpa
    damages = np.zeros(2)
    for rows, _ in channel.cycles(tally.settings.residue):
        amplitude_mpa = curve.local_mpa(notch_factor * rows.amplitude)
        rise_mpa = notch_factor * (rows.mean + rows.amplitude) - low
        peak_mpa = lowest_mpa + 2 * curve.local_mpa(rise_mpa / 2)
        strain = curve.strain(amplitude_mpa)
        damages += [(rows.count / curve.cycles(strain, peak)).sum() for peak in (None, peak_mpa)]
    at_most = bool(measured.cut_short_by or tally.loading("discard").lacking)
    distance_km = nominal.basis.distance_km
    plain, swt = (
        over_block(
            life_from(damage, 1.0, at_most=at_most),
            measured.duration_s,
            distance_km and distance_km * (1 - measured.missed_share),
        )
        for damage in damages.tolist()
    )
    findings = []
    if tally.loading("discard").lacking:
        message = "The table lacks its lower classes, so the true life is shorter."
        findings.append(doubtful("missing-classes", message, "Give the history, or every class."))
    # 0.2 % is the usual offset of a yield point.
    if max(-tally.min_mpa, tally.max_mpa) > curve.k_prime_mpa * 0.002**curve.n_prime:
        message = (
            "The nominal stress itself yields. Neuber's rule then gives too little strain, and too "
            "long a life."
        )
        findings.append(doubtful("overstress", message, "Check the unit, and K′ and n′."))
    return NotchLife(
        channel=channel.name,
        stress_amplitude_mpa=float(widest_mpa[0]),
        strain_amplitude=float(curve.strain(widest_mpa)[0]),
        peak_stress_mpa=float((lowest_mpa + 2 * widest_mpa)[0]),
        coffin_manson=plain,
        swt=swt,
        simulated=nominal.simulated,
        findings=findings,
    )


def _solve(
    rising: Callable[[Samples], Samples], wanted: Samples, low: Samples, high: Samples
) -> Samples:
    """Find where a rising function reaches each wanted value, by bisection."""
    for _ in range(50):
        middle = (low + high) / 2
        under = rising(middle) < wanted
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    return high
