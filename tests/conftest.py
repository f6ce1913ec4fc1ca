from contextlib import closing

import pytest
from hypothesis import settings

from axlegauge.records.db.store import Store

from support.tablet import Tablet, chromium

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def store(tmp_path):
    with closing(Store(tmp_path)) as store:
        yield store


@pytest.fixture(scope="session")
def save(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")

    def save(content, name="log.csv"):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def new_tablet(browser):
    made = []

    def make(client):
        made.append(Tablet(browser, client))
        return made[-1]

    yield make
    for tablet in made:
        tablet.context.close()
