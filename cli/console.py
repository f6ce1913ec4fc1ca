"""Makes output readable on a console whose code page lacks some of its signs, as on Windows."""

import codecs
import io
import sys
import unicodedata

# A lost minus or micro would change a number, so each sign is spelt in plain letters.
_SPELLINGS = {
    **dict.fromkeys("−–—‑⁻₋", "-"),
    **dict.fromkeys("“”«»″", '"'),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("µμ", "u"),
    "·": "*",
    "×": "x",
    "±": "+/-",
    "≠": "!=",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "→": "->",
    "°": " deg",
    "‰": " per mille",
    "√": "sqrt",
    "∞": "infinity",
    "∑": "sum",
    "Σ": "sum",
    "²": "^2",
    "³": "^3",
    "Ω": "ohm",
    "ε": "e",
    "\u0308": "''",
    "⇥": "<tab>",
    "←": "<-",
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵖ"


def spell_missing_signs() -> None:
    """Make standard output and standard error spell out what their encoding cannot hold."""
    codecs.register_error("axlegauge-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="axlegauge-spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    before, sign = error.object[: error.start][-1:], error.object[error.start]
    spelt = _spelling(sign).removeprefix("^")
    is_raised = sign in _SUPERSCRIPTS and not (before and before in _SUPERSCRIPTS)
    return "^" * is_raised + spelt, error.start + 1


def _spelling(sign: str) -> str:
    """Return the sign in ASCII: a Greek letter by its name, another without its accent, or ?."""
    if sign in _SPELLINGS:
        return _SPELLINGS[sign]
    if (name := unicodedata.name(sign, "")).startswith("GREEK") and " LETTER " in name:
        letter = name.partition(" LETTER ")[2].split()[0].replace("LAMDA", "LAMBDA")
        return letter.title() if sign.isupper() else letter.lower()
    return unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode() or "?"
