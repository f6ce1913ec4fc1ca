"""The simulated housing's and electronics' true values, which a calibration has to find."""

import math
from dataclasses import dataclass

from axlegauge.daq.rig.circuit import Circuit

MODULUS_MPA = 210_000.0


@dataclass(frozen=True, kw_only=True)
class Transducer:
    """A bridge that feels `strain_per_kn`, and its amplifier. Volts are at its input."""

    circuit: Circuit
    strain_per_kn: float
    gain_error: float
    offset_v: float
    noise_v: float = 1.1e-6  # RMS; 5.5 µε peak to peak on a quarter bridge at 2.5 V


def _rosette_strain_per_kn(angle_deg: float) -> float:
    """Return a grid's strain where the principal stresses are 0.8 (at 30°) and −0.2 MPa/kN."""
    first, second = (0.8 - 0.3 * -0.2) / MODULUS_MPA, (-0.2 - 0.3 * 0.8) / MODULUS_MPA
    turned = math.radians(angle_deg - 30)
    return first * math.cos(turned) ** 2 + second * math.sin(turned) ** 2


TRANSDUCERS = {
    "spring_seat": Transducer(
        circuit=Circuit("quarter", gauge_factor=2.1, lead_ohm=1.2, imbalance=6e-4),
        strain_per_kn=0.8 / MODULUS_MPA,
        gain_error=0.02,
        offset_v=18e-6,
    ),
    "banjo": Transducer(
        circuit=Circuit("half-poisson", gauge_factor=2.1, lead_ohm=1.2, imbalance=-9e-4),
        strain_per_kn=0.55 / MODULUS_MPA,
        gain_error=-0.018,
        offset_v=-11e-6,
    ),
    "spindle": Transducer(
        circuit=Circuit("full-bending", gauge_factor=2.1, lead_ohm=1.2, imbalance=3e-4),
        strain_per_kn=0.35 / MODULUS_MPA,
        gain_error=0.013,
        offset_v=7e-6,
    ),
    **{
        name: Transducer(
            circuit=Circuit("quarter", gauge_factor=2.1, lead_ohm=1.2, imbalance=imbalance),
            strain_per_kn=_rosette_strain_per_kn(angle_deg),
            gain_error=gain_error,
            offset_v=9e-6,
        )
        for name, angle_deg, imbalance, gain_error in (
            ("grid_0", 0, 6e-4, 0.02),
            ("grid_45", 45, -9e-4, -0.018),
            ("grid_90", 90, 3e-4, 0.013),
        )
    },
    # A column in compression: 1000 µε, and so 2 mV/V, at 600 kN.
    "load_cell": Transducer(
        circuit=Circuit("full-bending", gauge_factor=2.0, imbalance=-2e-4),
        strain_per_kn=-1e-3 / 600,
        gain_error=-0.009,
        offset_v=-4e-6,
    ),
}

CLOCK_ERRORS = {0x48: 0.032, 0x49: -0.047, 0x4A: 0.061, 0x4B: -0.024}
