"""From a converter's counts, or a signal in any unit, to stress; and from load steps to MPa/kN.

A wizard's `Draft` holds what was stated and read. `review_draft` fits and checks it, `finish` makes
it a `Calibration`, and a `Readout` applies that to a record's counts. All here works on values:
reading the channels belongs in `daq`, and storing in `records`.
"""

import lazy_loader

# The public names are in __init__.pyi. Each is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
