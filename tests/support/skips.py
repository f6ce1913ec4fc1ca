"""A pytest plugin that fails a skipped test where what it lacks should have been there.

`.ci/run` installs every program and library that a test uses, so where `CI` is set, the only skip
that stands is that of a checkout with no ../shared, such as a fork.
"""

import os

import pytest

from support.shared import NoSharedFolder


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(call):
    return _judged((yield), call)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    report = yield
    return _judged(report, getattr(report, "call", None))


def _judged(report, call):
    is_skip = report.skipped and not hasattr(report, "wasxfail")
    if is_skip and os.environ.get("CI") and not call.excinfo.errisinstance(NoSharedFolder):
        report.outcome = "failed"
        report.longrepr = f"CI has all that this needs, so it may not skip: {call.excinfo.value}"
    return report
