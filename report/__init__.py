"""Results as words, tables and figures, for the terminal and the Word report alike.

Nothing is worked out here, and nothing decides by these words. `document` and `figures` need slow
libraries, so import them late.
"""

__all__: list[str] = []
