"""Several roads as one duty: their shares, and the life on the mix.

Reading a duty file is a job, in `axlegauge.jobs`.
"""
