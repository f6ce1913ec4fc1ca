"""Seeded sound and spoiled histories through each way to a life: what is missed, and what doubted.

TRIAL_SEEDS sets the histories of each kind, and TRIAL_FIRST the first seed. TRIAL_EVERY=5 takes
only every fifth history through the ways other than `analyze`, which is several times as quick.
"""

import json
import math
import os
import random
import shutil
import sys
import tempfile
from collections import Counter
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from timing import Row

from axlegauge.calibration import Conversion
from axlegauge.fatigue import Settings, assess
from axlegauge.jobs.file_options import FileOptions
from axlegauge.records.db.store import Store
from axlegauge.records.services.importing import store_file

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import histories
from support.command import run

SEEDS, FIRST, EVERY = (
    int(os.environ.get(f"TRIAL_{name}", default))
    for name, default in (("SEEDS", 29), ("FIRST", 20_000), ("EVERY", 1))
)
MATERIAL, SPEED_KMH, MPA_PER_KN = "10khsnd-housing", 30, 0.8
# The MPa that 1 of each unit stands for.
UNITS = {"MPa": 1, "microstrain": 0.21, "ksi": 6.894757, "kN": MPA_PER_KN, "N": MPA_PER_KN / 1000}
NOTCH = "--notch 2 --k-prime 1060 --n-prime .14 --sigma-f 1160 --b -.081 --epsilon-f 1.1 --c -.65"
YIELD_MPA = 1060 * 0.002**0.14
# A sound road with one value given wrongly: the unit of its file, and what is changed.
SLIPS = {
    "modulus": ("microstrain", lambda pick: {"modulus": pick([29_000, 21_000, 30_000])}),
    "coefficient": ("kN", lambda pick: {"coefficient": MPA_PER_KN / pick([1000, 9810])}),
    "unit": ("kN", lambda pick: {"unit": "N"}),
    "distance": ("MPa", lambda pick: {"distance_times": 1000}),
    "sign": ("kN", lambda pick: {"coefficient": -MPA_PER_KN, "mean-stress": "swt"}),
    "static-load": ("kN", lambda pick: {"zeroed": True, "mean-stress": "swt"}),
}
# A textbook's dozen points are no measurement, and are doubted as too few.
SOUND = [kind for kind in histories.SOUND if kind != "textbook"]
REAL = Path(__file__).parents[2] / "shared" / "data"


@dataclass
class Trial:
    """One history as a file. It `misleads` if its life is over twice the true one.

    Strain-life is right to doubt a mean that is not tensile, and a nominal stress that yields.
    With neither, a history `suits_a_notch`.
    """

    label: str
    file: Path
    options: dict
    is_sound: bool
    misleads: bool = False
    suits_a_notch: bool = True
    stress_mpa: np.ndarray | None = None
    rate_hz: float | None = None
    flags: list = field(init=False)

    def __post_init__(self):
        self.flags = [f"--{key}={value}" for key, value in self.options.items()]


def shortest_life(channels):
    """In passes of the history, which are all of one length."""
    lives = [
        assess(one, Settings(material=MATERIAL)).channels[0].damage for one in channels.values()
    ]
    return 1 / (max(filter(None, lives), default=0) or 1e-300)


def written(case, label, folder, unit, changes):
    length = len(next(iter(case.channels.values())))
    sign = case.load_sign if unit in ("kN", "N") else 1
    columns = {"time_s": np.arange(length) / case.rate_hz} if case.rate_hz else {}
    for name, stress_mpa in case.channels.items():
        level_mpa = stress_mpa.mean() if changes.get("zeroed") else 0
        columns[f"{name} [{unit}]"] = sign * (stress_mpa - level_mpa) / UNITS[unit]
    rows = np.column_stack(list(columns.values()))
    line = ",".join(["%.9g"] * len(columns)) + "\n"
    file = folder / "history.csv"
    file.write_text(",".join(columns) + "\n" + line * length % tuple(rows.ravel().tolist()))
    seconds = length / (case.rate_hz or 20)
    options = {"material": MATERIAL, "distance": seconds * SPEED_KMH / 3600}
    options["distance"] *= changes.get("distance_times", 1)
    options["coefficient"] = case.load_sign * MPA_PER_KN
    if case.kind == "wheel-off-zeroed" and case.load_sign < 0:
        # Its level stretches are at the top, and only its static load tells them from clipping.
        options["static-load"] = round(np.median(np.sort(stress_mpa)[-5:]) / MPA_PER_KN)
    options |= {k: v for k, v in changes.items() if k not in ("zeroed", "distance_times")}
    trial = Trial(label, file, options, is_sound=not (case.spoiled or changes))
    trial.suits_a_notch = all(
        one.mean() > 0.1 * np.ptp(one) and one.max() < YIELD_MPA for one in case.channels.values()
    )
    if len(case.channels) == 1 and not changes:
        (trial.stress_mpa,), trial.rate_hz = case.channels.values(), case.rate_hz
    if case.spoiled:
        true = shortest_life(case.true_channels)
        trial.misleads = shortest_life(case.channels) > 2 * true
    trial.misleads |= bool(changes)
    return trial


def trials(folder):
    for seed in range(FIRST, FIRST + SEEDS):
        pick = random.Random(seed).choice
        for kind in (*SOUND, *histories.SPOILED):
            case = histories.case(kind, seed)
            # A load that was zeroed under the truck is doubted by design, and is among the slips.
            about_zero = any(
                one.min() < -0.2 * np.ptp(one) < -one.max() / 9 for one in case.channels.values()
            )
            unit = pick(["MPa", "microstrain", "ksi"] if about_zero else list(UNITS))
            yield written(case, f"{kind} {seed} {unit}", folder, unit, {})
        for kind, (unit, change) in SLIPS.items():
            yield written(
                histories.case("road", seed), f"{kind} {seed}", folder, unit, change(pick)
            )
    if REAL.exists():
        for entry in json.loads((REAL / "manifest.json").read_text()):
            if "strain" in entry["file"]:
                options = {"channel": entry["channel"], "unit": "microstrain", "distance": 0.3}
                file = Path(shutil.copy(REAL / entry["file"], folder))
                yield Trial(entry["file"], file, options, is_sound=True)


def trust_from(*arguments):
    """None for a refusal, which gives no life: `psd` needs a time, and a plan some damage."""
    done = run(*arguments, "--json")
    return json.loads(done.out)["trust"] if done.out else None


def as_duty(trial):
    keys = "".join(f"{key} = {value!r}\n" for key, value in trial.options.items())
    duty = trial.file.with_name("duty.toml")
    duty.write_text(f"{keys}[[road]]\nfile = {str(trial.file)!r}\nshare = 1\n")
    return duty


def in_python(trial):
    if trial.stress_mpa is None or trial.options["coefficient"] < 0:  # it takes no sign
        return None
    distance_km = trial.options["distance"]
    settings = Settings(material=MATERIAL)
    return assess(trial.stress_mpa, settings, rate_hz=trial.rate_hz, distance_km=distance_km).trust


def as_record(trial):
    given = trial.options
    with closing(Store(trial.file.with_name("store"))) as store:
        record = store_file(
            store,
            trial.file,
            file="history.csv",
            name="trial",
            settings=Settings(material=MATERIAL, mean_stress=given.get("mean-stress", "linear")),
            conversion=Conversion(
                modulus_mpa=given.get("modulus"),
                coefficient_mpa_per_kn=given.get("coefficient"),
                static_load_kn=given.get("static-load"),
            ),
            options=FileOptions(channel=given.get("channel"), unit=given.get("unit")),
        )
        trust = store.describe(record.id, {"distance_km": given["distance"]}).trust
        store.delete(record.id)
    return trust


def without(trial, *names):
    return [flag for flag in trial.flags if flag[2:].partition("=")[0] not in names]


def as_plan(trial):
    coefficient = math.copysign(MPA_PER_KN, trial.options.get("coefficient", 1))
    return trust_from("bench-plan", as_duty(trial), "--target=2e4", f"--coefficient={coefficient}")


def at_a_notch(trial):
    if trial.is_sound and not trial.suits_a_notch:
        return None
    flags = without(trial, "material", "mean-stress")
    return trust_from("strain-life", trial.file, *NOTCH.split(), *flags)


WAYS = {
    "`analyze`": lambda one: trust_from("analyze", one.file, *one.flags),
    "`assess`, in Python": in_python,
    "`mix`": lambda one: trust_from("mix", as_duty(one)),
    "`bench-plan`": as_plan,
    "`strain-life`": at_a_notch,
    "`psd`": lambda one: (
        None  # it takes no distance
        if one.label.startswith("distance")
        else trust_from("psd", one.file, *without(one, "distance"))
    ),
    "`batch`": lambda one: trust_from("batch", one.file, "--workers=1", *one.flags),
    "a stored record": as_record,
}


def rows():
    counts = {way: Counter() for way in WAYS}
    with tempfile.TemporaryDirectory() as name:
        for number, trial in enumerate(trials(Path(name))):
            for way, trust_by in WAYS.items():
                if (number % EVERY and way != "`analyze`") or (trust := trust_by(trial)) is None:
                    continue
                kind = "sound" if trial.is_sound else "misleading" if trial.misleads else "harmless"
                wrong = trust != "good" if trial.is_sound else trial.misleads and trust == "good"
                counts[way].update({kind: 1, f"{kind} wrong": wrong})
                if wrong:
                    print(f"{way}: {trial.label} is {trust}", file=sys.stderr, flush=True)
    for way, count in counts.items():
        spoiled, share = (
            count["misleading"] + count["harmless"],
            count["sound wrong"] / count["sound"],
        )
        yield Row(
            f"{way}: spoiled histories that are `good` at over twice the true life",
            f"{count['misleading']} with such a life, of {spoiled}",
            str(count["misleading wrong"]),
            "none",
            not count["misleading wrong"],
        )
        doubted = f"{count['sound wrong']}, {math.ceil(1000 * share) / 10} %"
        yield Row("sound ones that are doubted", str(count["sound"]), doubted, "2 %", share <= 0.02)
