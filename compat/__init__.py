"""What keeps programs working that were written against an earlier release.

It imports no other part of axlegauge until an old name is asked for, so any package may use it.
"""

__all__: list[str] = []
