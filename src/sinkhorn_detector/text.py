"""Users' text, for comparing and for showing."""

import re
import unicodedata
from collections.abc import Iterable

_INVISIBLE = dict.fromkeys(map(ord, "\x00\ufeff\u200b\u200e\u200f\u2060\x1a"))


def tidy(text: object) -> str:
    """Return the text without invisible characters, and with single spaces."""
    if text is None:
        return ""
    if isinstance(text, float):
        return number_text(text)
    return " ".join(unicodedata.normalize("NFC", str(text)).translate(_INVISIBLE).split())


def key(text: object) -> str:
    """Return what names and labels are compared by."""
    return tidy(text).casefold()


def subject_key(subject: object) -> str:
    """Return the form in which ids from different files are compared.

    A spreadsheet may have turned 007 into 7, or 7 into 7.0.
    """
    return re.sub(r"^0*(\d+?)(\.0*)?$", r"\1", str(subject).strip().casefold())


def number_text(number: float) -> str:
    return str(int(number)) if number.is_integer() and abs(number) < 1e15 else repr(float(number))


def shown(text: object) -> str:
    """Return users' text for a one-line message."""
    cleaned = tidy(text)
    return repr(cleaned if len(cleaned) <= 40 else cleaned[:37] + "...")


def listed(items: Iterable[object], most: int = 8) -> str:
    texts = [shown(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if texts[most:] else "")


def encodable(text: str) -> str:
    """Spell out the bytes of a file's name that are not UTF-8, which no output could hold."""
    return re.sub(r"[\ud800-\udfff\ufffe\uffff]", _spelt_out, text)


def printable(text: str) -> str:
    """Spell out control characters too, which a terminal or a reader of CSV would obey."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029]", _spelt_out, encodable(text))


def _spelt_out(found: re.Match[str]) -> str:
    # Python keeps an undecodable byte b as the code point 0xDC00 + b.
    if 0xDC80 <= ord(found[0]) <= 0xDCFF:
        return f"\\x{ord(found[0]) - 0xDC00:02x}"
    return ascii(found[0])[1:-1]
