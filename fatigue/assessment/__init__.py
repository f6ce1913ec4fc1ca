"""From a measured channel to its result: running totals, the life, and how far to trust it.

The faults of a signal are detected in `axlegauge.signals.checks`, and weighed here. Several roads
are mixed in `duty`.
"""

from axlegauge.compat.old_paths import old_names_of

__getattr__ = old_names_of(__name__)
