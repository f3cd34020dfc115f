"""Choosing one of a file's curves. Of several, none is taken unless the user or the headings say which."""

import re
import unicodedata

from rlcvar.commands.shared.curves import eiopa
from rlcvar.commands.shared.curves.cells import are_calendar_years, read_figure
from rlcvar.commands.shared.curves.headings import heads_terms, kind_of, says_only_rate
from rlcvar.commands.shared.curves.layout import MOST_CELLS, FoundCurve, find_curves
from rlcvar.errors import RlcvarError
from rlcvar.reader.sheet import Sheet, listed, quoted

_MOST_NAMES = 8


def choose_curve(sheets: list[Sheet], name: str | None) -> tuple[FoundCurve, list[FoundCurve]]:
    """The curve, and the others that were passed over without being asked to. `name` is `--curve`."""
    curves = [curve for sheet in sheets for curve in find_curves(sheet)]
    if any(each.eiopa_date for each in curves):
        curves = [each for each in curves if eiopa.holds_curves(each.sheet.name)]
        if not curves:
            raise RlcvarError("that sheet of EIOPA's holds no curves. Try --curve-sheet RFR_spot_no_VA.")
    # The workbook may hold the triangles too.
    with_curves = {each.sheet.name for each in curves if _is_like_a_curve(each)}
    curves = [each for each in curves if each.sheet.name in with_curves] or curves
    if not curves:
        if any(len(each.rows) * max(map(len, each.rows), default=0) > MOST_CELLS for each in sheets):
            raise RlcvarError(f"a curve's sheet has at most {MOST_CELLS:,} cells")
        raise RlcvarError("found no rows with a term and a spot rate, such as 5,0.031")
    chosen = curves if name is None else _named(curves, name)
    by_sheet: dict[str, list[FoundCurve]] = {}
    for each in chosen:
        by_sheet.setdefault(each.sheet.name, []).append(each)
    likeliest = [_likeliest(each) for each in by_sheet.values()]
    asks = []
    if len(by_sheet) > 1:
        asks.append(f"--curve-sheet, one of {listed(map(quoted, by_sheet), _MOST_NAMES)}")
    if several := next((each for each in likeliest if len(each) > 1), None):
        _check_headed(several)
        asks.append(f"--curve, one of {_names(several)}")
    if asks:
        raise RlcvarError(f"it holds several curves. Choose by {'; and by '.join(asks)}.")
    ((curve,),) = likeliest
    others = [each for each in chosen if each is not curve]
    if others:
        _check_headed(chosen)
    return curve, others


def _is_like_a_curve(curve: FoundCurve) -> bool:
    if are_calendar_years([point.term for point in curve.points]):
        return False
    figures = filter(None, (read_figure(point.rate) for point in curve.points))
    small = all(each.unit or abs(each.number) < 1 for each in figures)
    return small or heads_terms(curve.term_heading) or kind_of(curve.rate_heading) in ("spot", "rate")


def _likeliest(curves: list[FoundCurve]) -> list[FoundCurve]:
    """Spot rates come before the discount factors and forward rates that are printed beside them."""
    if plain := [each for each in curves if kind_of(each.rate_heading) in ("spot", "rate", None)]:
        headed = [each for each in plain if kind_of(each.rate_heading)]
        return headed if len(headed) == 1 and says_only_rate(headed[0].rate_heading) else plain
    return [each for each in curves if kind_of(each.rate_heading) == "discount factor"] or curves


def _check_headed(curves: list[FoundCurve]) -> None:
    for each in curves:
        if not each.names:
            point = next((point for point in each.points if point.rate), each.points[0])
            raise RlcvarError(
                f"{each.sheet.place(point.rate_at[0])} needs a term and one rate. Among other columns, "
                "head them 'term' and 'rate'. A decimal comma needs semicolons between the columns."
            )


def _named(curves: list[FoundCurve], name: str) -> list[FoundCurve]:
    """By a whole name if any has it, or else by a word in a name, in the sheet's name or in a title."""
    wanted = _key(name)
    word = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])")
    unnamed = [each for each in curves if not each.names or says_only_rate(each.names[0])]
    matches = (
        [each for each in curves if wanted in map(_key, each.names[:1])],
        [each for each in curves if wanted in map(_key, each.names)],
        [each for each in curves if not each.eiopa_date and word.search(_key(" ".join(each.names)))],
        [each for each in unnamed if word.search(_key(each.sheet.name))],
        [each for each in unnamed if word.search(_key(" ".join(each.notes)))],
    )
    if found := next(filter(None, matches), None):
        return found
    known = (
        f"--curve takes one of {_names(curves, 60)}" if any(each.names for each in curves) else "Drop --curve"
    )
    raise RlcvarError(f"there is no curve {quoted(name)}. {known}.")


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _names(curves: list[FoundCurve], most: int = _MOST_NAMES) -> str:
    names = listed((quoted(each.names[0]) for each in curves if each.names), most)
    return f"{names}, or a currency such as USD" if curves[0].eiopa_date else names
