"""S-N curves, and the materials that are built in."""

from dataclasses import dataclass

from axlegauge.signals.errors import require_between


@dataclass(frozen=True, kw_only=True)
class SNCurve:
    """N = knee_cycles * (endurance_limit_mpa / amplitude) ** slope, at 50 % survival.

    The amplitude is fully reversed; `psi` is the sensitivity to mean stress.
    """

    endurance_limit_mpa: float
    knee_cycles: float
    slope: float
    psi: float

    def __post_init__(self) -> None:
        require_between("The endurance limit in MPa", self.endurance_limit_mpa, 0.1, 1e4)
        require_between("The knee in cycles", self.knee_cycles, 1, 1e15)
        require_between("The slope", self.slope, 1, 40)
        require_between("Psi", self.psi, 0, 1)


DEFAULT_MATERIAL = "10khsnd-housing"

MATERIALS = {
    # The curve that a published study used for its housing of 10KhSND steel. The study gives the
    # limit and psi; the knee and the slope were recovered by fitting its damage table.
    DEFAULT_MATERIAL: SNCurve(endurance_limit_mpa=140.0, knee_cycles=1.06e6, slope=4.336, psi=0.087)
}
