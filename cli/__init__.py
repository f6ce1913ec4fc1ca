"""The commands. Each imports its work late, so that the others start quickly."""

__all__: list[str] = []
