"""Condensed cycles give what counting the samples gives, on any curve, or else no answer."""

import os
from dataclasses import replace

import numpy as np
import pytest
import rainflow
from scipy.signal import butter, lfilter

from axlegauge.fatigue import Settings, count_stress
from axlegauge.fatigue.assessment.condensed_rating import CondensedRating
from axlegauge.fatigue.assessment.condensing import Condenser
from axlegauge.fatigue.counting import cells
from axlegauge.signals.cleaning import Cleaning

from support.alike import assert_alike, random_settings

SAMPLES, RATE_HZ = 60_000, 1000.0
HISTORIES = int(os.environ.get("SOAK_HISTORIES", "6"))


class Shelf(dict):
    """Holds the arrays themselves. They count at about their compressed size."""

    class Packed(dict):
        def __len__(self):
            return sum(one.nbytes for one in self.values()) * 3 // 4

    pack = Packed

    def put(self, band, part, data):
        self[band, part] = data

    def clear(self, band):
        for key in [key for key in self if key[0] == band]:
            del self[key]


class Condensed:
    def __init__(self, stress_mpa, room=10**9, levels=()):
        self.stress_mpa, self.levels, self.shelf = stress_mpa, np.array(levels, float), Shelf()
        (channel,) = count_stress(stress_mpa, rate_hz=RATE_HZ).channels
        self.outlines = [one.outline() for one in (channel.tally, channel.tally.spikeless) if one]
        mended = Cleaning(despike=True).of(channel.history()) if self.outlines[1:] else None
        condenser = Condenser(self.outlines, self.shelf, room, self.levels)
        self.condensed = condenser.condense(channel.history(), mended)
        assert condenser.agrees

    def tally(self, settings):
        self.read = []

        def part(*key):
            self.read.append(key)
            return self.shelf[key]

        return CondensedRating(self.condensed, self.outlines, part, self.levels, settings).tally()

    def hold_against_the_samples(self, settings):
        """Return whether there was an answer."""
        if tally := self.tally(settings):
            fresh = count_stress(self.stress_mpa, settings, rate_hz=RATE_HZ, distance_km=1)
            kept = replace(fresh, channels=[replace(fresh.channels[0], tally=tally)])
            assert_alike(kept.assessment(), fresh.assessment())
        return tally is not None

    @property
    def unlisted(self):
        return [band for band in self.condensed.bands if not band.parts]


def road(random, noise_mpa=1.5, mean_mpa=120.0, samples=SAMPLES):
    load = lfilter(*butter(4, 0.02), random.normal(size=samples))
    return mean_mpa + 45 * load / load.std() + random.normal(0, noise_mpa, samples)


def any_history(random):
    """A road or a bench's sine; perhaps in compression, with spikes, or from a converter."""
    noise_mpa, mean_mpa = random.choice([0.1, 1, 3]), random.choice([-150, 0, 120])
    stress_mpa = road(random, noise_mpa, mean_mpa, int(random.integers(20_000, SAMPLES)))
    if random.random() < 0.25:
        sine = 150 * np.sin(np.arange(len(stress_mpa)) / 30)
        stress_mpa = mean_mpa + sine + random.normal(0, noise_mpa, len(sine))
    stress_mpa *= np.linspace(1, random.choice([0.3, 1]), len(stress_mpa))
    if random.random() < 0.4:
        stress_mpa[random.integers(100, len(stress_mpa) - 100, 3)] += random.choice([200, 2000])
    if random.random() < 0.4:
        return np.round(stress_mpa * 8) / 8, np.arange(-8000, 8000) / 8
    return stress_mpa, ()


@pytest.mark.parametrize("seed", range(HISTORIES))
def test_any_history_is_rated_on_any_curve_as_its_samples_are(seed):
    random = np.random.default_rng(seed)
    stress_mpa, levels = any_history(random)
    whole = Condensed(stress_mpa, levels=levels)
    assert all(whole.hold_against_the_samples(random_settings(random)) for _ in range(4))


@pytest.fixture(scope="module")
def noisy():
    """So little room that the noise has only its cells."""
    found = Condensed(road(np.random.default_rng(1), samples=400_000), room=800_000)
    assert len(found.unlisted) > 3
    return found


def test_noise_with_no_list_gives_the_same_or_no_answer(noisy):
    random = np.random.default_rng(2)
    answered = [noisy.hold_against_the_samples(random_settings(random)) for _ in range(6)]
    assert sum(answered) >= 3


def test_the_damage_of_noise_agrees_with_another_counter(noisy):
    """With a slope of 1.5 the noise does a good part of the damage."""
    settings = Settings(slope=1.5, psi=0.02, rule="elementary", residue="half")
    damage = sum(
        count * ((size / 2 + 0.02 * max(mean, 0)) / 140) ** 1.5 / 1.06e6
        for size, mean, count, _, _ in rainflow.extract_cycles(noisy.stress_mpa)
    )
    spectrum = noisy.tally(settings).loading("half").spectrum
    assert spectrum.damage(None).sum() == pytest.approx(damage, rel=1e-11)
    assert spectrum.damage(None)[spectrum.ratio < 0.05].sum() > 0.1 * damage


@pytest.mark.parametrize(
    "settings",
    [
        Settings(endurance_limit_mpa=1.5, mean_stress="none", rule="miner"),
        Settings(endurance_limit_mpa=12),
        Settings(rule="falling-limit", falling_limit=1),
        Settings(mean_stress="goodman", tensile_strength_mpa=150),
    ],
    ids=["a limit in the noise", "noise lifted to the limit", "a falling limit", "a pole"],
)
def test_cells_that_a_curve_cuts_through_give_no_answer(noisy, settings):
    assert noisy.tally(settings) is None


def test_the_noises_lists_are_not_read_where_its_cells_will_do():
    whole = Condensed(road(np.random.default_rng(3), samples=200_000))
    assert whole.hold_against_the_samples(Settings(slope=5))
    rows = {key: one["counts"].shape[1] for key, one in whole.shelf.items() if key[1]}
    assert sum(rows.get(key, 0) for key in whole.read) < 0.4 * sum(rows.values())


def test_cycles_exactly_at_the_limit_stay_on_their_side_of_it():
    stress_mpa = np.tile([-140.0, 140.0, -70.0, 70.0, 0.1, 0.3], 5000)
    whole = Condensed(stress_mpa)
    for rule in ("miner", "kogaev"):
        assert whole.hold_against_the_samples(Settings(rule=rule, mean_stress="none"))


@pytest.mark.parametrize(
    "stress_mpa",
    [
        [5.0],
        [5.0] * 99,
        [0.0, 200],
        np.arange(500.0),
        np.arange(999.0) * (-1) ** np.arange(999) / 4,
    ],
    ids=["one sample", "constant", "one swing", "a ramp", "nothing closes"],
)
def test_a_history_with_no_closed_cycle_is_rated_from_its_residue(stress_mpa):
    assert Condensed(np.array(stress_mpa)).hold_against_the_samples(Settings(slope=5))


@pytest.mark.parametrize("room", [0, 50_000, 150_000, 200_000])
def test_the_bands_never_take_more_than_their_room(room):
    found = Condensed(road(np.random.default_rng(4)), room)
    assert sum(map(len, found.shelf.values())) <= room
    assert bool(found.shelf) == (found.condensed is not None)


def test_a_pass_that_meets_other_cycles_than_were_counted_disagrees():
    stress_mpa = road(np.random.default_rng(5), samples=5000)
    outline = count_stress(stress_mpa).channels[0].tally.outline()
    condenser = Condenser([outline], Shelf(), 10**9, np.empty(0))
    condenser.condense(count_stress(np.delete(stress_mpa, range(900, 999))).channels[0].history())
    assert not condenser.agrees


def test_a_step_across_a_cells_corner_is_rough():
    amplitude, mean = cells.CycleBand(10, -50, 200).points(np.array([6]))
    level = amplitude + 0.1 * mean
    assert cells.roughness((level > 0.9999 * level.max()).astype(float)[None]) > 0.01
    assert cells.roughness((level / level.max())[None] ** 5) < 1e-10
