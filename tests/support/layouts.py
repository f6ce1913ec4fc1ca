"""Writes a known history as text, in a random mix of the layouts that loggers give it."""

import math
import random
from dataclasses import dataclass
from datetime import datetime, timedelta

MESSAGES = ["Tare done", "SD card flushed", "WARNING: battery low", "--- paused ---", "# event 3"]
CLOSINGS = ["End of data", "END", "*** 60 rows ***", "The run ended on 06-May-2024 at 12:00:03."]
TITLES = ["Axle test 4", "06.05.2024", "09:30", "Operator: day shift", "CHANNELS: 3", "# gain 200"]
TIME_NAMES = ["Time", "Zeit", "Tempo", "Temps", "Время", "Running Time", "t"]
CHANNELS = [("Left", "kN"), ("Axial Force", "N"), ("SG1", "µm/m"), ("Seat", "MPa")]
FORMS = ["{} ({})", "{} [{}]", "{} / {}", "{} [{}] (raw)", None, None]


@dataclass
class Written:
    """A file's text, and the truth: each channel's samples and unit, and the rate if it has one."""

    text: str
    channels: list[list[float]]
    units: list[str | None]
    rate_hz: float | None


def write_history(chance: random.Random) -> Written:
    rows, rate_hz = chance.choice([30, 60, 250]), chance.choice([4, 10, 50, 200])
    named, digits = chance.sample(CHANNELS, chance.randint(1, 3)), chance.choice([0, 1, 2, 4])
    channels = [_signal(chance, rows, digits) for _ in named]
    columns = [[f"{value:.{digits}f}" for value in values] for values in channels]
    shape = chance.choice([_table] * 5 + [_long, _in_rows, _serial])
    lines, has_units, timed = shape(chance, named, columns, rate_hz)
    units = [unit if has_units else None for _, unit in named]
    end = chance.choice(["\n", "\r\n"])
    return Written(end.join(lines) + end, channels, units, rate_hz if timed else None)


def _signal(chance, rows, digits):
    mean, size, step = chance.uniform(-300, 300), chance.uniform(30, 300), chance.uniform(0.3, 1.3)
    waves = (math.sin(step * at) + chance.gauss(0, 0.2) for at in range(rows))
    return [round(mean + size * wave, digits) for wave in waves]


def _clock(at, rate_hz):
    moment = datetime(2024, 5, 6, 23, 59, 58) + timedelta(seconds=at / rate_hz)
    return moment.isoformat(" ", "milliseconds")


def _time(chance, rows, rate_hz, *, stamps=True):
    """Return a time column's name, unit and cells."""
    name, kind = chance.choice(TIME_NAMES), chance.choice(["s", "s", "ms", "stamp"][: 3 + stamps])
    if kind == "stamp":
        start = chance.choice([0, 11])
        return name, "", [_clock(at, rate_hz)[start:] for at in range(rows)]
    if kind == "ms":
        return name, "ms", [str(1200 + at * 1000 // rate_hz) for at in range(rows)]
    form = chance.choice([".3f", ".5E"])
    return name, "s", [format(at / rate_hz, form) for at in range(rows)]


def _dialect(chance):
    """Return the delimiter, and a function that joins a row's cells."""
    mark = chance.choice([",", ";", "\t", "\t\t", " ", "    "])
    comma = mark in ";\t" and chance.random() < 0.4
    trailing = mark * (mark in ",;\t" and chance.random() < 0.2)

    def line(cells):
        return mark.join(cell.replace(".", ",") if comma else cell for cell in cells) + trailing

    return mark, line


def _heading(chance, line, named, mark):
    form = chance.choice(FORMS[:2] + FORMS[4:] if mark == " " else FORMS)
    if form:
        return [line(form.format(name, unit) if unit else name for name, unit in named)]
    return [line(name for name, _ in named), line(unit or "-" for _, unit in named)]


def _with_words(chance, body):
    for _ in range(chance.choice([0, 0, 1, 3])):
        body.insert(chance.randint(1, len(body)), chance.choice(MESSAGES))
    return body + [""] * chance.randint(0, 1) + chance.sample(CLOSINGS, chance.choice([0, 0, 1]))


def _table(chance, named, columns, rate_hz):
    (mark, line), rows = _dialect(chance), len(columns[0])
    table = [(*pair, cells) for pair, cells in zip(named, columns, strict=True)]
    if timed := chance.random() < 0.85:
        table.insert(
            chance.choice([0, 0, 0, len(table)]),
            _time(chance, rows, rate_hz, stamps=mark.strip(" ") != ""),
        )
    if chance.random() < 0.15:
        table.append(("Cycle", "", [str(1 + at // 6) for at in range(rows)]))
    if timed and chance.random() < 0.15:
        table.insert(0, ("Clock", "", [_clock(at, rate_hz)[11:19] for at in range(rows)]))
    elif timed and chance.random() < 0.15:
        table.insert(0, ("No", "", [str(at + 1) for at in range(rows)]))
    others = range(1, len(table))
    settings = [
        line(["Range", *("5000" for _ in others)]),
        line(["Offset", *(f"{chance.uniform(-2, 2):.2f}" for _ in others)]),
        line(["Sensor", *("bridge" for _ in others)]),
    ][: 3 * (len(table) > 1)]
    numbers = [line(str(at + 1) for at in range(len(table)))] * (len(table) > 2)
    results = [line(["No", "Peak (kN)"]), line(["1", "412.5"]), line(["2", "398.5"]), ""]
    above = chance.sample(TITLES, chance.choice([0, 0, 2, 4]))
    above += chance.choice([[], [], [], settings, numbers, results])
    heading = _heading(chance, line, [one[:2] for one in table], mark)
    below = chance.choice([[], [], [], [""], settings, settings[:1], numbers])
    body = [line(row) for row in zip(*(cells for _, _, cells in table), strict=True)]
    return [*above, *heading, *below, *_with_words(chance, body)], True, timed


def _long(chance, named, columns, rate_hz):
    mark = chance.choice(",;\t")
    name, unit, times = _time(chance, len(columns[0]), rate_hz)
    rows = [
        [[time, label, cell, label_unit] for time, cell in zip(times, cells, strict=True)]
        for (label, label_unit), cells in zip(named, columns, strict=True)
    ]
    ordered = zip(*rows, strict=True) if chance.random() < 0.7 else rows
    body = [mark.join(row) for some in ordered for row in some]
    label = chance.choice(["Channel", "sensor_id", "Where"])
    heading = mark.join([f"{name} ({unit})" if unit else name, label, "Value", "Unit"])
    return [heading, *_with_words(chance, body)], len(named) > 1, True


def _in_rows(chance, named, columns, rate_hz):
    (_, line), labelled = _dialect(chance), chance.random() < 0.6
    table = [(*pair, cells) for pair, cells in zip(named, columns, strict=True)]
    if timed := chance.random() < 0.7:
        table.insert(0, _time(chance, len(columns[0]), rate_hz, stamps=False))
    lines = [line([f"{name} ({unit})"] * labelled + cells) for name, unit, cells in table]
    return lines, labelled, timed and (labelled or table[0][1] == "s")


def _serial(chance, named, columns, rate_hz):
    stamp = chance.choice(["", "{} -> ", "[{}] "])
    pair = chance.choice(["{}:{}", "{}: {} {}", "{}={}{}"])
    mark = chance.choice([",", ", ", "\t", " | ", "  "])
    lines = [
        stamp.format(_clock(at, rate_hz)[11:])
        + mark.join(
            pair.format(name, cell, unit) for (name, unit), cell in zip(named, row, strict=True)
        )
        for at, row in enumerate(zip(*columns, strict=True))
    ]
    return chance.sample(MESSAGES, 2) + _with_words(chance, lines), pair != "{}:{}", bool(stamp)
