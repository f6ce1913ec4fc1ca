"""Finds how a text file is encoded, from its first bytes."""

import codecs
import re

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def encoding_of(head: bytes) -> str | None:
    """Return the encoding of a file that begins with those bytes, or None if it is not text."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    start = head.rstrip(b"\0")[:4096]
    if start.count(0) <= 2:
        return byte_encoding_of(head)
    even, odd = start[::2].count(0), start[1::2].count(0)
    if min(even, odd) < len(start) / 50 and max(even, odd) > len(start) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def byte_encoding_of(head: bytes) -> str:
    """Return UTF-8 or a Windows code page, for text that is known not to be UTF-16 or UTF-32."""
    # A stray byte does not stop a file being UTF-8; in a code page hardly any high byte is valid.
    high = re.findall(r"[^\0-\x7f]", codecs.getincrementaldecoder("utf-8")("replace").decode(head))
    if 2 * high.count("\ufffd") <= len(high):
        return "utf-8"
    # A table has too few words for a statistical detector. Russian words consist of high bytes
    # alone, while western words mix them with plain letters.
    words = re.findall(rb"[A-Za-z\xc0-\xff]{2,}", head[:65536])
    russian = sum(min(word) >= 0xC0 for word in words)
    western = sum(min(word) < 0xC0 <= max(word) for word in words)
    return "cp1251" if russian > western else "cp1252"
