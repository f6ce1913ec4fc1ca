"""Rainflow counting, damage and life. Stress is in MPa; amplitude is half the range."""

import lazy_loader

from axlegauge.compat.old_paths import serve_old_paths

# The public names are in __init__.pyi. Each is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
serve_old_paths()
