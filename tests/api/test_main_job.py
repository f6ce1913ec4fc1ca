"""From the rig's bridge to a life in kilometres, through a real process and REST."""

import io
import time

import numpy as np
import pytest
import rainflow

from support.service import cycle, record_for, wait_for

PEAK_KN, FREQUENCY_HZ = 400, 4


def damage_of(range_mpa, mean_mpa, count):
    """The reference housing by Haibach's rule, written out apart from the product."""
    ratio = (range_mpa / 2 + 0.087 * max(mean_mpa, 0)) / 140
    return count * ratio ** (4.336 if ratio >= 1 else 2 * 4.336 - 1) / 1.06e6


def pull(client, record, **options):
    answer = client.get(f"/records/{record['id']}/samples", params=options).raise_for_status()
    return np.loadtxt(io.StringIO(answer.text), delimiter=",", skiprows=1).T


def true_share_of_peak(time_s, values):
    """The bench's load at those times, from 0 to 1. Only its phase is taken from the samples."""
    angle = 2 * np.pi * FREQUENCY_HZ * time_s
    waves = np.column_stack([np.cos(angle), np.sin(angle), np.ones_like(angle)])
    (cosine, sine, _), *_ = np.linalg.lstsq(waves, values)  # which gaps do not bias
    return (1 + np.cos(angle - np.arctan2(sine, cosine))) / 2


@pytest.fixture(scope="module")
def bench(service):
    cycle(service, PEAK_KN, FREQUENCY_HZ)
    return record_for(service, 9.5)


@pytest.mark.parametrize(
    ("channel", "quantity", "per_kn"),
    [
        ("spring_seat", "stress", 0.8),
        ("banjo", "stress", 0.55),
        ("spindle", "strain", 0.35 / 0.21),
        ("load_cell", "load", 1),
    ],
)
def test_every_pulled_sample_is_within_one_percent_of_the_truth(
    client, bench, channel, quantity, per_kn
):
    time_s, values = pull(client, bench, channel=channel, quantity=quantity, format="csv")
    truth = per_kn * PEAK_KN * true_share_of_peak(time_s, values)
    assert len(values) > 4000
    assert np.abs(values - truth).max() < 0.01 * per_kn * PEAK_KN


def test_the_damage_and_the_life_are_those_of_the_closed_form(client, bench):
    result = client.get(f"/records/{bench['id']}/assessment", params={"distance": 0.5}).json()
    critical = result["channels"][0]
    # A cycle whose peak or valley fell into a gap is smaller, or lost. With no gap these agree.
    share = true_share_of_peak(*pull(client, bench, channel="spring_seat"))
    at_the_top = share[(share < 0.002) | (share > 0.998)] > 0.5
    least = damage_of(320, 160, np.count_nonzero(np.diff(at_the_top)) / 2)
    most = damage_of(320, 160, FREQUENCY_HZ * bench["duration_s"])
    covered = critical["samples"] / (critical["samples"] + critical["missed"])
    assert (result["critical_channel"], result["simulated"]) == ("spring_seat", True)
    assert 0 < 0.97 * least < critical["damage"] < 1.05 * most
    assert critical["life_km"] == pytest.approx(0.5 * covered / critical["damage"], rel=1e-3)
    assert result["settings"]["calibration"] == bench["calibration"]


def test_another_library_counts_the_pulled_samples_to_the_same_result(client, bench):
    url = f"/records/{bench['id']}/assessment"
    afresh = client.get(url, params={"residue": "half"}).json()["channels"]
    for running, half in zip(client.get(url).json()["channels"], afresh, strict=True):
        _, stress = pull(client, bench, channel=half["name"])
        cycles = [one[:3] for one in rainflow.extract_cycles(stress)]
        damage = sum(damage_of(*one) for one in cycles)
        assert half["samples"] == running["samples"] == len(stress)
        assert half["cycles"] == sum(count for _, _, count in cycles)
        assert half["damage"] == pytest.approx(damage, rel=1e-9, abs=0)
        assert running["damage_done"] == pytest.approx(damage, rel=1e-9, abs=0)
        assert (half["min_stress_mpa"], half["max_stress_mpa"]) == (stress.min(), stress.max())


def test_options_are_those_of_analyze(client, bench):
    options = {"rule": "miner", "mean-stress": "none", "endurance_limit": 170, "channel": "1"}
    result = client.get(f"/records/{bench['id']}/assessment", params=options).json()
    (channel,) = result["channels"]
    assert (channel["life_status"], channel["life_blocks"]) == ("no-damage", None)
    assert channel["endurance_margin"] == pytest.approx(170 / 160, rel=0.01)


def test_damage_keeps_up_while_it_records(client):
    cycle(client, PEAK_KN, FREQUENCY_HZ)
    record = client.post("/records", json={"name": "live"}).json()
    url, started_s, damages = f"/records/{record['id']}", time.monotonic(), [0]

    def fresh_damage():
        """One that has grown, is under a second old, and does not wait for the store."""
        asked_s = time.monotonic() - started_s
        seat = client.get(f"{url}/assessment").json()["channels"][0]
        is_fresh = (seat["samples"] + seat["missed"]) / 887.5 > asked_s - 1
        is_ahead = seat["samples"] > client.get(url).json()["channels"][0]["samples"]
        return is_fresh and is_ahead and (seat["damage"] or 0) > damages[-1] and seat["damage"]

    for _ in range(3):
        time.sleep(0.5)
        damages.append(wait_for(fresh_damage))
    assert client.get(url).json()["state"] == "recording"


def test_samples_say_that_they_are_simulated(client, bench):
    options = {"channel": "2", "quantity": "counts"}
    answer = client.get(f"/records/{bench['id']}/samples", params=options)
    heading, first = answer.text.splitlines()[:2]
    assert heading == "time_s,simulated_counts"
    assert first.split(",")[1].lstrip("-").isdigit()
    assert "simulated" in answer.headers["content-disposition"]
