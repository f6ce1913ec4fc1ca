"""Several roads as one duty: their shares, and the life on the mix.

Reading a duty file is a job, in `axlegauge.jobs`.
"""

from axlegauge.compat.old_paths import old_names_of

__getattr__ = old_names_of(__name__)
