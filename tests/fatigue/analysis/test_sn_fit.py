"""Tests that were stopped early, and the doubts that a fitted curve keeps."""

import pytest

from axlegauge.fatigue import Settings, assess, fit_sn_curve

from support.roads import block

BROKEN = [(s, round(1e6 * (150 / s) ** 5 * k), 1) for s in (260, 220, 190) for k in (0.8, 1, 1.25)]
NEAR_THE_LIMIT = [(150, 1_200_000, 1), (140, 1e7, 0), (140, 1e7, 0)]


def fitted(*rows):
    return fit_sn_curve(*zip(*BROKEN, *rows, strict=True))


def doubts_on(material):
    findings = assess(block(), Settings(material=material)).findings
    return [one.severity for one in findings if one.code == "estimated-curve"]


@pytest.mark.parametrize("stopped", [(220, 4e4), (190, 5e5), (170, 1.1e6), (300, 10), (100, 1e5)])
def test_a_test_that_was_stopped_early_changes_nothing(stopped):
    fit, without = fitted(*NEAR_THE_LIMIT, (*stopped, 0)), fitted(*NEAR_THE_LIMIT)
    assert fit.endurance_limit_mpa == pytest.approx(144.9, abs=0.05)
    assert (fit.slope, fit.knee_cycles) == (without.slope, without.knee_cycles)
    assert [life for level in fit.levels for life in level.stopped] == [stopped[1]]
    assert (fit.trust, doubts_on(fit.material("tested", 0.1))) == ("good", [])


def test_stopped_tests_alone_show_no_limit():
    assert fitted((220, 4e4, 0), (150, 5e5, 0)).endurance_limit_mpa is None


def test_run_outs_at_the_end_of_the_series_count_although_one_part_broke_later():
    fit = fitted((150, 2.2e6, 1), (140, 2e6, 0))
    assert fit.endurance_limit_mpa == pytest.approx(144.9, abs=0.05)


@pytest.mark.parametrize("level_mpa", [30, 120])
def test_every_life_shows_the_doubt_about_a_limit_that_no_test_came_near(level_mpa):
    fit = fitted((level_mpa, 1e7, 0))
    assert set(doubts_on(fit.material("tested", 0.1))) == {"doubtful"}
    assert doubts_on(fit.material("tested", 0.1, endurance_limit_mpa=140)) == []
