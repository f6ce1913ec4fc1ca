"""Time responses in data sets 58 and 58b of a universal file, read by pyuff."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from axlegauge.formats.binary.reader import DamageError, Reader
from axlegauge.formats.model.source import ColumnGroup
from axlegauge.signals.errors import InputError
from axlegauge.signals.units import find_unit

# The library reads a file whole.
MOST_BYTES = 1 << 30
_GENERAL, _TIME_RESPONSE = 0, 1
_TIME = 17
_REAL = (2, 4)
_DIRECTIONS = ("", "X", "Y", "Z", "RX", "RY", "RZ")


class UffReader(Reader):
    def __init__(self, path: Path) -> None:
        from pyuff import UFF

        super().__init__(path)
        if (size := path.stat().st_size) > MOST_BYTES:
            raise InputError("It is a UFF file of more than 1 GiB. Export it in parts.")
        self._file = UFF(str(path))
        types = self._file.get_set_types().tolist()
        _require_whole(path, size, len(types))
        if 0 in types:
            raise DamageError("a data set has no number")
        headers = {
            at: self._file.read_sets(at, header_only=True)
            for at, kind in enumerate(types)
            if kind == 58
        }
        titles = Counter(header["id1"] for header in headers.values())
        self._places: list[tuple[int, str]] = []
        self._held: dict[tuple[int, str], Any] = {}
        others = []
        for at, header in headers.items():
            name = _name(header, titles)
            if scale := _time_scale(header):
                self._add_set(at, header, name, scale)
            else:
                others.append(name)
        self.leave_out(others, "as they are not time responses")

    def _add_set(self, at: int, header: dict[str, Any], name: str, scale: float) -> None:
        rows, unit = header["num_pts"], header["ordinate_axis_units_lab"]
        if header["abscissa_spacing"]:
            period_s = header["abscissa_inc"] * scale
            self.add((rows, period_s), ColumnGroup([], rows, period_s), name, unit)
        else:
            own_time = ColumnGroup([], rows, time=len(self._places))
            self.add(at, own_time, f"time of {name}", "s")
            self._places.append((at, "x"))
            self.add(at, own_time, name, unit)
        self._places.append((at, "data"))

    def values(self, columns: Sequence[int], start: int, count: int) -> Sequence[Any]:
        return [self._whole(*self._places[at])[start : start + count] for at in columns]

    def _whole(self, at: int, part: str) -> Any:
        if (at, part) not in self._held:
            found = self._file.read_sets(at)
            # The last line of text may be filled up with zeros.
            if not 0 <= len(found[part]) - found["num_pts"] < 6:
                raise DamageError(
                    f"data set {at + 1} has {len(found[part])} of its {found['num_pts']} samples"
                )
            self._held[at, part] = found[part] * (_time_scale(found) if part == "x" else 1)
        return self._held[at, part]


def _require_whole(path: Path, size: int, sets: int) -> None:
    """Refuse a file whose last set is not closed by a line of -1. The library would skip it."""
    with path.open("rb") as file:
        file.seek(max(size - 4096, 0))
        *before, last = file.read().rstrip(b"\0\x1a \r\n").splitlines() or [b""]
    opens_a_set = bool(before) and before[-1].rstrip().endswith(b"    -1")
    if not sets or not last.endswith(b"    -1") or opens_a_set:
        raise DamageError("its last data set is not closed")


def _time_scale(header: dict[str, Any]) -> float:
    """Return the abscissa's unit in seconds, or 0 if the set is no time response."""
    kind, axis = header["func_type"], header["abscissa_spec_data_type"]
    timed = kind == _TIME_RESPONSE or (kind == _GENERAL and axis == _TIME)
    if not timed or header["ord_data_type"] not in _REAL:
        return 0
    unit = find_unit(header["abscissa_axis_units_lab"])
    return 1 if unit is None else unit.scale * (unit.quantity == "time")


def _name(header: dict[str, Any], titles: Counter[str]) -> str:
    """Return the set's title, with its node and direction if the title does not tell it apart."""
    title = "" if header["id1"].upper() == "NONE" else str(header["id1"])
    if title and titles[title] == 1:
        return title
    direction = header["rsp_dir"]
    axis = "+-"[direction < 0] + _DIRECTIONS[abs(direction)] if 0 < abs(direction) < 7 else ""
    entity = "" if header["rsp_ent_name"].upper() == "NONE" else header["rsp_ent_name"]
    return " ".join(filter(None, [title, entity, f"{header['rsp_node']}{axis}"]))
