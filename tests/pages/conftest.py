import pytest

from support.tablet import Tablet, chromium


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
