"""Long jobs as a tablet sees them. The service holds each at 40 % until the test lets it go on."""

import threading
from contextlib import closing

import pytest
from playwright.sync_api import expect

from axlegauge.api.app import create_app
from axlegauge.api.gate import Access
from axlegauge.records.db.store import Store

from support.in_process import serving
from support.patience import settles_at
from support.tablet import HOST

HISTORY = "time_s,stress_mpa\n" + "".join(f"{at / 100},{3 * (at**2 % 97)}\n" for at in range(900))


@pytest.fixture(scope="module")
def viewer(tmp_path_factory):
    with closing(Store(tmp_path_factory.mktemp("jobs"))) as store:
        app = create_app(store, None, Access(hosts=[HOST]))
        with serving(app) as client:
            client.jobs, client.may_go = app.state.heavy_jobs, threading.Event()
            report = client.jobs.report

            def held(work, *progress):
                while not client.may_go.wait(0.02):
                    report(work, "<b>broken dirt</b>", 0.4)
                report(work, *progress)

            client.jobs.report = held
            yield client
            client.may_go.set()


@pytest.fixture
def client(viewer):
    viewer.may_go.clear()
    return viewer


def running(client):
    return [job.request for job in client.jobs.all() if not job.work.ended.done()]


def simulating(tablet, length_km):
    tablet.open("design/road").fill("Length", length_km)
    tablet.tap("Work it out")
    return tablet.page.get_by_role("region", name="Under way")


def test_a_long_job_shows_its_progress_and_outlasts_a_lost_connection(new_tablet, client):
    tablet = new_tablet(client)
    shown = simulating(tablet, 0.1)
    expect(shown).to_contain_text("40 % of <b>broken dirt</b>")
    expect(shown).to_contain_text("Simulating")
    expect(shown.get_by_role("progressbar")).to_have_attribute("value", "0.4")
    tablet.audit()
    assert tablet.problems == []
    with tablet.page.expect_event("requestfailed", lambda request: "/jobs/" in request.url):
        tablet.context.set_offline(True)
    client.may_go.set()
    tablet.context.set_offline(False)
    tablet.sees("Largest load")
    expect(shown).to_be_hidden()


def test_a_job_stops_when_it_is_cancelled_and_when_its_page_is_left(new_tablet, client):
    tablet = new_tablet(client)
    shown = simulating(tablet, 0.2)
    tablet.tap("Cancel")
    tablet.sees("It was cancelled.")
    settles_at(lambda: running(client), [])
    for leave in (lambda: tablet.open("records"), tablet.page.reload):
        expect(simulating(tablet, 0.2)).to_contain_text("40 %")
        leave()
        expect(shown).to_be_hidden()
        settles_at(lambda: running(client), [])


def test_a_job_that_was_dropped_while_the_tablet_slept_is_asked_for_again(new_tablet, client):
    tablet, clock = new_tablet(client), client.jobs.clock
    expect(simulating(tablet, 0.3)).to_contain_text("40 %")
    tablet.context.set_offline(True)

    def after_more_minutes():
        later_s = client.jobs.clock() - clock() + 121
        client.jobs.clock = lambda: clock() + later_s
        return running(client)

    settles_at(after_more_minutes, [])
    client.may_go.set()
    tablet.context.set_offline(False)
    tablet.sees("Largest load")


def test_an_import_shows_in_its_dialog_and_ends_with_it(new_tablet, client, tmp_path):
    (path := tmp_path / "run.csv").write_text(HISTORY)
    tablet = new_tablet(client).open("records")
    client.may_go.set()
    tablet.tap("Upload a file")
    tablet.page.get_by_label("File: CSV").set_input_files(path)
    expect(tablet.page.get_by_label("What was understood").first).to_be_visible()
    client.may_go.clear()
    tablet.tap("Upload", exact=True)
    expect(tablet.page.get_by_role("dialog")).to_contain_text("Importing the file")
    tablet.tap("Cancel", exact=True)
    settles_at(lambda: running(client), [])
    assert client.get("/records").json()["items"] == []
    assert tablet.problems == []
