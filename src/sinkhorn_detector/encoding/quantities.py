"""Numbers that come with a unit, a currency, an uncertainty or a detection limit."""

import re
from typing import NamedTuple

from ..cell_values import parse

TRUTH = {"true": 1.0, "false": 0.0}
UNDETECTED = "not detected"
# ND stands for "not detected" in some laboratories, and for "not done" in others.
AMBIGUOUS_ND = re.compile(r"n\.? ?d\.?|n/d", re.IGNORECASE)
# A value under a detection limit that the cell does not state.
NOT_DETECTED = re.compile(
    rf"{AMBIGUOUS_ND.pattern}|b\.?d\.?l\.?|bl[dq]|bl?oq|not detect(ed|able)|undetect(ed|able)"
    r"|non-?detect"
    r"|(< ?|below )(l?lo[dq]|[md]?dl|rl|detection( limit)?)",
    re.IGNORECASE,
)
_CURRENCY = (
    r"(?:[A-Z]{0,2}[$€£¥₹₩₽₺₪]|USD|EUR|GBP|CHF|JPY|CNY|RMB|CAD|AUD|NZD|INR|SEK|NOK|DKK|PLN|CZK|HUF"
    r"|BRL|MXN|ZAR|KRW|SGD|HKD|TRY|RUB|Fr\.?|kr\.?|Rs\.?)"
)
_QUANTITY = re.compile(
    rf"(?P<limit>[<>]=?|[≤≥])? ?(?P<sign>[-−(])? ?(?P<before>{_CURRENCY})? ?"
    r"(?P<number>[-+−]?(?:\d[\d.,'’ ]*|[.,]\d+)(?<! )(?:[eE][-+]?\d+)?) ?"
    r"(?:(?:±|\+/-) ?[\d.,]*\d ?)?"
    rf"(?P<after>{_CURRENCY}|[%‰]|(?:[x×] ?10\^?\d+)?(?:[^\W\d_]|[°/])"
    r"(?:[^\W_]|[°/.^·*]| (?=[^\W\d])){0,19})?"
    r"(?P<close>\))?"
)
_KNOWN_UNIT = re.compile(
    rf"{_CURRENCY}|[%‰]|.*[/°].*|[kcmµμunp]?(g|l|m|s|mol|v|w|hz|pa)|(year|yr|month|week|day|hour)s?"
    r"|min|sec|lbs?|oz|ft|mmhg|bpm|ppm|ppb|iu|kcal",
    re.IGNORECASE,
)


class Quantity(NamedTuple):
    value: float
    unit: str
    # "<" under a detection limit, ">" above one, or "".
    limit: str


def number_part(text: str) -> str | None:
    """Return the digits of a text that could be a quantity."""
    found = _QUANTITY.fullmatch(text)
    return found["number"] if found else None


def quantity(text: str, mark: str | None) -> Quantity | None:
    """Read a number with its unit or limit.

    A value under a limit is half of that limit, and one above a limit is that limit.
    """
    if (truth := TRUTH.get(text.casefold())) is not None:
        return Quantity(truth, "", "")
    found = _QUANTITY.fullmatch(text)
    if not found or (found["sign"] == "(") != bool(found["close"]):
        return None
    if isinstance(value := parse(found["number"], mark), str):
        return None
    value *= -1 if found["sign"] else 1
    limit = {"<": "<", "≤": "<", ">": ">", "≥": ">"}.get((found["limit"] or " ")[0], "")
    unit = " ".join(filter(None, (found["before"], found["after"]))).replace("μ", "µ")
    return Quantity(value / 2 if limit == "<" and value > 0 else value, unit, limit)


def is_known_unit(unit: str) -> bool:
    return _KNOWN_UNIT.fullmatch(unit) is not None


def is_currency(unit: str) -> bool:
    return re.fullmatch(_CURRENCY, unit) is not None
