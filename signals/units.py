"""Units, by the spellings that people and loggers give them."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

Quantity = Literal["stress", "strain", "load", "acceleration", "time", "other"]

GRAVITY_M_S2 = 9.80665


@dataclass(frozen=True)
class Unit:
    """A unit. `scale` converts it to its quantity's base unit: MPa, microstrain, kN, m/s² or s."""

    symbol: str
    quantity: Quantity
    scale: float


_SPELLINGS: dict[Unit, str] = {
    Unit("MPa", "stress", 1): "n/mm2 nmm-2 mn/m2 megapascal мпа н/мм2",
    Unit("GPa", "stress", 1e3): "гпа",
    Unit("kPa", "stress", 1e-3): "кпа",
    Unit("Pa", "stress", 1e-6): "n/m2 pascal па н/м2",
    Unit("ksi", "stress", 6.894757293168361): "kpsi",
    Unit("psi", "stress", 6.894757293168361e-3): "",
    Unit("kgf/mm2", "stress", GRAVITY_M_S2): "кгс/мм2",
    Unit("kgf/cm2", "stress", GRAVITY_M_S2 / 100): "кгс/см2",
    Unit("microstrain", "strain", 1): (
        "microstrains micro-strain ue uε ueps ustrain ustrains ustr um/m umm-1 uin/in мкм/м мкε еод"
    ),
    Unit("mm/m", "strain", 1e3): "millistrain мм/м",
    Unit("strain", "strain", 1e6): "m/m mm/mm in/in ε м/м мм/мм",
    Unit("kN", "load", 1): "kilonewton kilonewtons кн",
    Unit("N", "load", 1e-3): "newton newtons н",
    Unit("daN", "load", 1e-2): "",
    Unit("kgf", "load", GRAVITY_M_S2 / 1000): "кгс",
    Unit("tf", "load", GRAVITY_M_S2): "тс",
    Unit("lbf", "load", 4.4482216152605e-3): "",
    Unit("kip", "load", 4.4482216152605): "kips",
    Unit("m/s2", "acceleration", 1): "m/s/s ms-2 m/sec2 м/с2",
    Unit("mm/s2", "acceleration", 1e-3): "мм/с2",
    Unit("g", "acceleration", GRAVITY_M_S2): "",
    Unit("s", "time", 1): "sec secs second seconds sek sekunden seg segundos с сек 秒",
    Unit("ms", "time", 1e-3): "msec millis millisecond milliseconds мс",
    Unit("us", "time", 1e-6): "usec micros microsecond microseconds мкс",
    Unit("ns", "time", 1e-9): "",
    Unit("min", "time", 60): "minute minutes мин",
    Unit("h", "time", 3600): "hr hour hours ч",
}
# Not rated, but known so that a header is read rightly.
_OTHERS = "km mm km/h kmh m/s °C degC V mV mV/V V/V Nm kNm Hz rpm bar % counts cycles км мм"


def _normalised(spelling: str) -> str:
    # NFKC turns ² into 2 and the micro sign into mu.
    text = unicodedata.normalize("NFKC", spelling).casefold().replace("μ", "u").replace("−", "-")
    return re.sub(r"[\s^*·.]", "", text)


_UNITS = {_normalised(symbol): Unit(symbol, "other", 1) for symbol in _OTHERS.split()} | {
    _normalised(spelling): unit
    for unit, spellings in _SPELLINGS.items()
    for spelling in (unit.symbol, *spellings.split())
}


def find_unit(spelling: str | None) -> Unit | None:
    """Return the unit that a user or a logger spells so, or None if it is not known."""
    # Some loggers write µS for microstrain, so it must not pass for microseconds.
    if not spelling or re.fullmatch(r"[uµμ]S", spelling.strip()):
        return None
    return _UNITS.get(_normalised(spelling))


def known_unit(symbol: str) -> Unit:
    """Return the unit of a symbol that comes from the program or the store, and so must exist."""
    return _UNITS[_normalised(symbol)]
