"""A lab PC and an appliance pull from each other, although one of them runs the first release."""

import json
from contextlib import closing

import pytest

from axlegauge.records.db.store import Store
from axlegauge.records.upkeep.checking import check_store

from support.command import result_of
from support.releases import FIRST_RELEASE, command_of
from support.service import axlegauge, service
from support.stores import assert_same_answers, older_store


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    return command_of(FIRST_RELEASE, tmp_path_factory.mktemp("released"))


def assert_mirrors(folder, answers):
    """The lists differ only in naming the appliance."""
    with closing(Store(folder)) as lab:
        assert check_store(lab).problems == []
        assert_same_answers(lab, {key: one for key, one in answers.items() if key != "/records"})


def test_a_new_lab_pc_pulls_from_an_appliance_of_the_first_release(released, tmp_path):
    answers = older_store(tmp_path / "appliance", 3)
    with service("view", tmp_path / "appliance", command=released) as (_, appliance):
        assert "trust" not in appliance.get("/records").json()["items"][0]  # it is the old code
        first, second = (result_of("pull", appliance.base_url, tmp_path / "lab") for _ in range(2))
    assert (first["new"], first["failed"], second["unchanged"]) == (5, [], 5)
    assert_mirrors(tmp_path / "lab", answers)


def test_a_lab_pc_of_the_first_release_pulls_from_a_new_appliance(released, tmp_path):
    answers = older_store(tmp_path / "appliance", 3)
    with service("view", tmp_path / "appliance") as (_, appliance):
        done = axlegauge("pull", appliance.base_url, tmp_path / "lab", "--json", command=released)
    assert (done.returncode, json.loads(done.stdout or "{}").get("new")) == (0, 5), done.stderr
    assert_mirrors(tmp_path / "lab", answers)
