"""Each thing that a user can ask of a file, with its options.

Commands, routes and duty files share these. A job joins a reader to the engineering: it parses no
format and holds no formula. Jobs on stored records are in `axlegauge.records.services`.
"""

__all__: list[str] = []
