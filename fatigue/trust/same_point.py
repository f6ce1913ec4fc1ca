"""Whether channels that are rated as one point of the part are the same gauge."""

import re
from collections.abc import Mapping

from axlegauge.signals.findings import Finding, doubtful
from axlegauge.signals.units import find_unit

# Words that say what a column holds, and not where on the part it was measured.
_SAYS_NO_PLACE = re.compile(
    r"(?:stress|strain|load|force|accel(?:eration)?|sigma|eps(?:ilon)?|simulated|table|value"
    r"|signal|data|axle|spannung|dehnung|kraft|last|напряжени[ея]|деформаци[яи]|нагрузка|сила|σ|ε)"
)
_UNNAMED = re.compile(r"column \d+")


def same_point_findings(channels: Mapping[str, str]) -> list[Finding]:
    """Judge channels that are mixed or joined as one, given by the name of their road or file."""
    places = {name: _place(name) for name in channels.values()}
    named = {name: place for name, place in places.items() if place}
    if len(set(named.values())) < 2:
        return []
    listed = ", ".join(f"{name} ({source})" for source, name in channels.items() if name in named)
    message = (
        f"Different gauges seem to be rated as one point: {listed}. Their damage adds up only if "
        "they lie at the same place."
    )
    remedy = "Choose the same gauge in each, or give the columns one name."
    return [doubtful("different-gauges", message, remedy, field="channel")]


def _place(channel: str) -> str:
    """Return what a channel's name says of its place: all but its quantity and unit."""
    if _UNNAMED.fullmatch(channel):
        return ""
    words = _words(channel)
    if len(words) > 1 and len(words[-1]) > 1 and find_unit(words[-1]):
        words.pop()
    words = [word for word in words if not _SAYS_NO_PLACE.fullmatch(word)]
    return "".join(words)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", name.casefold())
