"""How far the load steps may go before the housing nears its yield strength."""

from collections.abc import Mapping
from dataclasses import dataclass

from axlegauge.calibration.load_steps import LoadReference
from axlegauge.signals.block import Samples

_NEAR_YIELD = 0.8


@dataclass(frozen=True, kw_only=True)
class LoadLimit:
    """The load at which `gauge` reaches 80 % of yield at its hot spot.

    `value` is the same in the load reference's terms. `warning` says if the next step gets there.
    """

    axle_load_kn: float
    value: float | None
    gauge: str
    warning: str | None


def load_limit(
    mpa_per_kn: Mapping[str, float],
    yield_mpa: float,
    load_kn: Samples,
    reference: LoadReference | None,
) -> LoadLimit | None:
    """The next step is taken to be as large as the last one."""
    gauge = max(mpa_per_kn, key=mpa_per_kn.__getitem__, default=None)
    if gauge is None or mpa_per_kn[gauge] < 1e-9:
        return None
    limit_kn = _NEAR_YIELD * yield_mpa / mpa_per_kn[gauge]
    percent_per_kn, warning = 100 * mpa_per_kn[gauge] / yield_mpa, None
    now_kn = abs(load_kn[-1]) if len(load_kn) else 0
    next_kn = abs(2 * load_kn[-1] - load_kn[-2]) if len(load_kn) > 1 else 0
    if now_kn >= limit_kn:
        warning = f"Lower the load: {gauge} is at {percent_per_kn * now_kn:.0f} % of yield."
    elif next_kn >= limit_kn:
        warning = (
            f"Go no higher: another such step, to {next_kn:.0f} kN on the axle, would take "
            f"{gauge} to {percent_per_kn * next_kn:.0f} % of yield."
        )
    value = limit_kn / reference.axle_kn_per_unit if reference and reference.unit else None
    return LoadLimit(axle_load_kn=limit_kn, value=value, gauge=gauge, warning=warning)
