"""The unit of a book's amounts, which a model that depends on size has to be told."""

from rlcvar.errors import RlcvarError

UNITS = {"dollars": 1.0, "thousands": 1e3, "millions": 1e6}


def usd_per_unit(unit: str | float | None, needed_by: str) -> float:
    try:
        value = UNITS.get(str(unit).lower()) or float(str(unit))
    except ValueError:
        value = 0
    if not 1e-9 <= value <= 1e12:
        given = "" if unit is None else f", not {unit!r}"
        raise RlcvarError(
            f"{needed_by} depends on the book's size, so state the unit of its amounts: --unit dollars, "
            f"thousands or millions (of US dollars), or the number of US dollars in one unit{given}"
        )
    return value


def unit_in_words(usd: float) -> str:
    if usd == 1:
        return "US dollars"
    name = next((name for name, size in UNITS.items() if size == usd), None)
    return f"{name} of US dollars" if name else f"units of {usd:,.13g} US dollars"
