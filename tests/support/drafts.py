"""The wizard's drafts, with readings from the rig on its fast clock."""

from dataclasses import replace
from functools import cache

from axlegauge.calibration.load_steps import LoadReference, Point
from axlegauge.daq.rig.loads import Hold
from axlegauge.daq.station.demo import SETUP, wiring_for

from support.rig import Run

LOADS_KN = (0, 80, 160, 240, 160, 80, 0)
KILONEWTONS = LoadReference(on="whole-axle", unit="kN", tolerance_percent=1)


@cache
def take(setup=SETUP, loads_kn=LOADS_KN, static_load_kn=0, wires=()):
    """Zeroed, shunted and loaded, with the true loads typed in and no typed coefficients."""
    run = Run(wiring_for(setup))
    for name, wire in wires:
        run.rig.set_wire(name, wire)
    draft = run.draft(with_gauges(setup, coefficient_mpa_per_kn=None), static_load_kn)
    draft = draft.with_reference(KILONEWTONS)
    for load_kn in loads_kn:
        run.rig.apply(Hold(load_kn))
        draft = draft.with_point(Point(value=load_kn, readings=run.read()))
    return draft


def with_gauges(setup, only=None, **changes):
    gauges = [replace(g, **changes) if only in (None, g.name) else g for g in setup.gauges]
    return replace(setup, gauges=tuple(gauges))


def retyped(draft, reference, value_of):
    points = [replace(point, value=value_of(point.value)) for point in draft.points]
    return replace(draft, reference=reference, points=tuple(points))
