"""Numbers and gaps as files spell them."""

import math
import re

MISSING = re.compile(r"(?i)[+-]?(na|nan|n/a|null|none|inf|infinity)|#\S+[!?]|#n/a|\?|")
NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eEdD][+-]?[0-9]+)?")


def parse_number(field: str, decimal: str = ".,") -> float | None:
    """The finite number that a field spells with one of the given decimal marks, if any."""
    field = field.replace("\N{MINUS SIGN}", "-")
    if not NUMBER.fullmatch(field):
        return None
    for mark in ".,":
        if mark in field and mark not in decimal:
            return None
    value = float(field.replace(",", ".").replace("d", "e").replace("D", "e"))
    return value if math.isfinite(value) else None


def natural_order(text: str) -> str:
    """A sort key by which S2 comes before S10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), text)


def is_word(field: str) -> bool:
    """Whether a field is text, rather than a number or a gap."""
    return parse_number(field) is None and not MISSING.fullmatch(field)
