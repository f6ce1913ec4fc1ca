"""What `import axlegauge.design` gives, and what it costs."""

import subprocess
import sys
from inspect import isfunction, signature

from axlegauge import design


def test_it_imports_nothing_until_asked_and_its_modules_are_still_attributes():
    script = """
import sys
import axlegauge.design as design
assert "numpy" not in sys.modules
assert design.vehicle.Axle is design.Axle
assert not hasattr(design, "absent")
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_type_that_each_function_returns_is_exported():
    public = [getattr(design, name) for name in design.__all__]
    returned = {signature(one).return_annotation for one in public if isfunction(one)}
    assert returned
    assert returned <= set(filter(callable, public))
