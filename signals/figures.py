"""Numbers for messages. The format `.2g` would write 100 as 1e+02."""


def sig_figs(value: float | None, digits: int = 3, *, sign: bool = False) -> str:
    """Return a number rounded to so many significant figures, or a dash for None.

    It has an exponent only under 0.0001 and from 1e9 up. With `sign`, a positive one has a plus.
    """
    if value is None:
        return "-"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:{'+' if sign else ''}.9g}"
