"""The HTTP service. Its routes are its public face."""

__all__: list[str] = []
