"""Builds the counter's C loop. Everything else is in pyproject.toml."""

import os

from setuptools import Extension, setup

if os.environ.get("AXLEGAUGE_PURE_PYTHON"):
    # A wheel that installs on any system, and counts with the Python loop.
    setup()
else:
    setup(
        ext_modules=[
            Extension(
                "axlegauge.fatigue._loop",
                ["fatigue/_loop.c"],
                py_limited_api=True,
                optional=True,
            )
        ],
        options={"bdist_wheel": {"py_limited_api": "cp311"}},
    )
