"""The tests of `make test-boot`. No file here is named test_*, so `make test` leaves them out."""

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """Show the service's log with a failure."""
    report = yield
    if report.failed and (guest := item.funcargs.get("guest")):
        _, log = guest.attempt("journalctl --unit 'axlegauge*' --lines 40 --no-pager")
        report.sections.append(("The guest's journal", log))
    return report
