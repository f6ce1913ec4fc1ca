"""A pytest plugin that marks each test by what it starts: a service, a browser or another program.

The marks are not written by hand. They are found by following a test's code, and that of its
fixtures, to the helpers that carry `@starts`, or to the name of one of `PROGRAMS`. `--quick` leaves
the marked tests out, and fails any other that starts such a thing after all.
"""

import inspect
import os
import sys
from collections import Counter
from functools import cache, wraps
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]
PROGRAMS = {"soffice", "ngspice"}
# What each mark means, and how much it counts towards a file's place in the queue. A plain test
# counts as 1, so the files that start nothing come last, and fill whichever worker is free.
MARKS = {
    "browser": ("drives Chromium", 10_000),
    "service": ("starts axlegauge as a service", 1000),
    "program": ("runs LibreOffice or ngspice", 100),
}
_is_quick = False


def starts(need):
    """Declare that a helper starts a "service" or a "browser"."""

    def declare(helper):
        @wraps(helper)
        def guarded(*arguments, **options):
            _refuse_if_quick(need)
            return helper(*arguments, **options)

        guarded.starts = need
        return guarded

    return declare


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Run only the tests that start nothing.")


def pytest_configure(config):
    global _is_quick
    for need, (meaning, _) in MARKS.items():
        config.addinivalue_line("markers", f"{need}: {meaning}")
    _is_quick = config.option.quick
    if _is_quick:
        sys.addaudithook(_watch_for_programs)


@pytest.hookimpl(tryfirst=True)  # before `-m` reads the marks
def pytest_collection_modifyitems(config, items):
    """Mark the tests, and put the longest files first, so that the workers end together."""
    cost_of_file, marked = Counter(), set()
    for item in items:
        for need in _needs_of_test(item):
            item.add_marker(need)
        costs = [cost for need, (_, cost) in MARKS.items() if item.get_closest_marker(need)]
        if costs:
            marked.add(item)
        if not (costs and _is_quick):
            cost_of_file[item.path] += max(costs, default=1)
    if _is_quick:
        config.hook.pytest_deselected(items=list(marked))
        items[:] = [item for item in items if item not in marked]
    if hasattr(config, "workerinput"):
        items.sort(key=lambda item: -cost_of_file[item.path])


def _refuse_if_quick(need):
    if _is_quick:
        pytest.fail(f"--quick starts no {need}. Give this test `@pytest.mark.{need}`.")


def _watch_for_programs(event, arguments):
    if event == "subprocess.Popen" and Path(os.fsdecode(arguments[0])).name in PROGRAMS:
        _refuse_if_quick("program")


def _needs_of_test(item):
    if not isinstance(item, pytest.Function):
        return set()
    used = [item.function]
    for name, overridden in item._fixtureinfo.name2fixturedefs.items():
        used += [one.func for one in overridden[0 if name in overridden[-1].argnames else -1 :]]
    return set().union(*map(_needs_of, used))


@cache
def _needs_of(function):
    needs, seen, waiting = set(), set(), [function]
    while waiting:
        if id(one := waiting.pop()) in seen:
            continue
        seen.add(id(one))
        if inspect.isclass(one) and _is_of_the_tests(sys.modules.get(one.__module__)):
            waiting += vars(one).values()
        elif inspect.isfunction(one) and hasattr(one, "starts"):
            needs.add(one.starts)
        elif inspect.isfunction(one) and _is_of_the_tests(sys.modules.get(one.__module__)):
            plain = inspect.unwrap(one)
            words = set(_words_in(plain.__code__))
            if words & PROGRAMS:
                needs.add("program")
            named = [plain.__globals__[word] for word in words & plain.__globals__.keys()]
            waiting += named
            for module in filter(_is_of_the_tests, named):
                waiting += [vars(module)[word] for word in words & vars(module).keys()]
    return needs


def _words_in(code):
    """The global names, attributes and programs that some code names."""
    yield from code.co_names
    for constant in code.co_consts:
        if inspect.iscode(constant):
            yield from _words_in(constant)
        else:
            parts = constant if isinstance(constant, tuple) else [constant]
            yield from PROGRAMS.intersection(parts)


def _is_of_the_tests(module):
    file = vars(module).get("__file__") if inspect.ismodule(module) else None
    return bool(file) and Path(file).is_relative_to(TESTS)
