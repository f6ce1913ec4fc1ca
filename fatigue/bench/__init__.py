"""From a duty to a bench test: programmes, shortened histories and the norms.

Rating a bench record that was measured is an ordinary `assessment`.
"""

from axlegauge.compat.old_paths import old_names_of

__getattr__ = old_names_of(__name__)
