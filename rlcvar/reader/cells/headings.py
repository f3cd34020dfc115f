"""What headings and titles mean, in English and the main European languages."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from rlcvar.reader.sheet import Cell, as_text


def _any_word(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(' '.join(patterns).split())})\b")


_WHEN = "(year|yr|quarter|qtr|month|mth|mo|period|date|dt)"
_PAID = _any_word(
    r"(?!un)\w*paid\w* payments? pd payes? payees? paiements? regles? reglements? \w*zahlung\w* ",
    r"[bg]ezahlt\w* pagad[oa]s? pagos? pagat[oi] pagamenti betaald\w*",
)
_INCURRED = _any_word(
    r"\w*incur\w* incd reported rptd? charges? encourus? \w*aufwand \w*aufwendungen incurrid[oa]s? schadelast"
)
_PREMIUM = _any_word(
    r"\w*premiums? \w*prem \w*premnet primes? \w*pramien? \w*beitrage? primas? premi[eo]? [gn]?ep"
)
_BOOKED = _any_word("booked carried")
_NOT_BOOKED_NOW = _any_word(r"u?lr percent prior previous opening last\s(year|quarter)")
_BARE_PREMIUM = re.compile(r"(net |gross )?(earned|written)|[gn]wp|premiums? paid|paid premiums?")
_PLUS_IBNR = re.compile(r"([+&]|\b(plus|and|with|incl\w*))\W*(bulk|ibnr)", re.IGNORECASE)
_IBNR_ALONE = re.compile(
    r"((net|gross|total|booked|carried|held|closing|bulk|and) )*"
    r"(ibnr|bulk|incurred but not (yet )?reported)"
    r"( (ibnr|loss|losses|claims|reserves?|provisions?|held|booked|balance|triangle|net|gross|amount"
    r"|[a-z]|\d+|k?usd|k?eur|k?gbp))*"
)
_LINE = _any_word(r"lob line class branch\w* sparte ramo product cover\w* peril business")
_CASE = _any_word("case outstanding os oslr rbns o\\ss")
_DERIVED = _any_word(
    r"ratios? factors? f?ldfs? cdfs? ata age\sto\sage link counts? number\sof no\sof nbr num cnt",
    r"severit\w+ frequency average avg mean median weighted percent\w* pct rates? pattern selected",
    r"ultimates? ult ibnr bulk\w* projected projections? completed forecast expected fitted residuals?",
    r"latest diagonal tail check difference facteurs? \w*faktor\w* ceded exposures? unpaid unearned",
    r"nombre anzahl budget plan not\s(yet\s|enough\s)?reported",
)
_SUMMARY = _any_word(
    r"\w*totals? totaux totale[sn]? totaal sum summe somme suma gesamt\w* all reserves? posted\w* estimate",
    r"min max notes? comments? remarks? source id index single",
)
_AMOUNT = _any_word(r"amounts? values? loss\w* claims? cum\w* incr\w* montants? betrag importe sinistres")
_ORIGIN = _any_word(
    r"origin\w* accident\w* acc accyr accyear ay aq uw uwy uy yoa underwriting\w* cohort vintage occurrence",
    rf"(policy|loss|report|treaty|incurral|incurred|injury|incident|event|claim|service)\s?{_WHEN}",
    r"(year|month|date)\sof\s(account|loss|injury|incident|service) years?\sin\swhich dol survenance",
    r"\w*(anfall|schaden|zeichnungs|schade|onge?vals)ja[ha]r schaden(datum|tag) ocurrencia origen",
)
_AGE = _any_word(
    r"lags? age dev devs devel\w* devyear devlag dy dq delay maturity duration elapsed since",
    r"\w*(abwicklung|entwicklung|ontwikkel)\w* desarrollo sviluppo deroulement",
)
_VALUATION = _any_word(
    r"valuation\w* val valued eval\w* calendar\w* cal cy as\s?(of|at) stichtag kalenderjahr inventaire",
    rf"(payment|paid|transaction|reporting|accounting|financial|pay|pmt|trans|txn)\s{_WHEN}",
    rf"(posting|posted|booking|settlement|cheque|check)\s{_WHEN} (zahlungs|buchungs)(datum|jahr)",
    r"date\s(of\s|de\s)?(paid|payment|paiement|reglement)",
)
_PERIOD = re.compile(rf"(?!mo$)({_WHEN}|years|periode|months|annee|exercice|jahr|jaar|ano|anno)")
_SEGMENT = _any_word(
    r"segments? company companies insurer entity lob line class portfolio product book group grcode grname",
    r"business region state country branch\w* sparte ramo cover\w* peril scenario currency",
)
_CLAIM = re.compile(
    r"(claim|clm|file|case|loss|schaden|sinistre) ?(no|nr|nbr|num|number|nummer|id|ref|reference|key|code)"
)
_BESIDE_LOSSES = _any_word(
    r"[au]?lae dcc expenses? fees? legal defen[cs]e salvage subro\w* recover\w* reinsurance ri",
    r"commissions? xol deductibles?",
)
_LOSS_RATIO = _any_word(
    r"(loss|claims?|paid|incurred)\s(\w+\s)?ratios? [upi]?lrs? l\sr percent \w*schadenquoten? s\s[pc]",
    r"siniestralidad (ratios?|share|fraction)\s(of|to)\s(\w+\s)?premiums? sinistres\s(a|sur)\sprimes",
)
_INCREMENTAL = _any_word(r"incr incre?ment\w* inkrement\w* movements? change\sin (non|not|un|de)\s?cumul\w*")
_CUMULATIVE = _any_word(r"cum cumul\w* cumpaid\w* kumul\w* ac+umul\w* to\sdate")
_FILLER = _any_word(r"triangles? data table sheet\s?\d* development and of in the net\sof\sreinsurance")
_UNITS = {
    1: _any_word(r"months? monthly mths? mos? m mois monate?"),
    3: _any_word(r"quarters? quarterly qtrs? q dq aq trimestres? quartale?"),
    6: _any_word(r"half halves h"),
}


@lru_cache(maxsize=4096, typed=True)
def words(cell: Cell) -> str:
    """Lower-case words without accents: "CumPaidLoss_D" gives "cum paid loss d"."""
    text = unicodedata.normalize("NFKD", as_text(cell)[:300].replace("%", " percent "))
    if not text.isascii():
        text = "".join(letter for letter in text if not unicodedata.combining(letter))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|(?<=[a-zA-Z])(?=[0-9])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


@lru_cache(maxsize=4096)
def has_word(text: str, *choices: str) -> bool:
    return not set(choices).isdisjoint(words(text).split())


@lru_cache(maxsize=4096, typed=True)
def adds_ibnr(cell: Cell) -> bool:
    return bool(_PLUS_IBNR.search(as_text(cell)[:300].replace("_", " ")))


def named_role(cell: Cell, columns: Mapping[str, str]) -> str:
    """The role that the user gave to this heading, if any."""
    if not columns:
        return ""
    text = " ".join(as_text(cell).casefold().split())
    return next(
        (role for role, name in columns.items() if " ".join(str(name).casefold().split()) == text), ""
    )


def measure_role(cell: Cell, columns: Mapping[str, str]) -> str:
    """What the numbers under a heading or title are.

    One of "paid", "incurred", "case", "ibnr", "premium" and "booked"; "derived" for ratios, counts and
    projections; or "" if it does not say.
    """
    if role := named_role(cell, columns):
        return role if role in ("paid", "incurred", "case", "ibnr", "premium", "booked") else ""
    return _measure(cell)


@lru_cache(maxsize=4096)
def _measure(cell: Cell) -> str:
    # Titles often carry asides such as "excluding IBNR", which are not what the table holds.
    text = re.sub(r"\b(excl\w*|incl\w*|net of|gross of|before|without)\b.*", "", words(cell))
    if "#" in as_text(cell) and (_PAID.search(text) or _INCURRED.search(text)):
        return "derived"
    if _IBNR_ALONE.fullmatch(text.strip()):
        return "ibnr"
    if _BOOKED.search(text) and not has_word(text, "reserve", "reserves", "ibnr", "ratio", "premium"):
        return "derived" if _NOT_BOOKED_NOW.search(text) else "booked"
    paid, incurred, case = _PAID.search(text), _INCURRED.search(text), _CASE.search(text)
    if adds_ibnr(cell) and (incurred or (paid and case)):
        text = re.sub(r"\b(ibnr|bulk)\b", "", text)
    if _DERIVED.search(text):
        return "derived"
    if _BARE_PREMIUM.fullmatch(text):
        return "premium"
    if paid and incurred:
        return "incurred" if case else ""
    if paid and case:
        return "incurred"
    if paid or incurred:
        return "paid" if paid else "incurred"
    return "premium" if _PREMIUM.search(text) else "case" if case else ""


def column_role(cell: Cell, columns: Mapping[str, str]) -> str:
    """A `measure_role`, or one of origin, age, valuation, period, segment, claim, amount and summary."""
    if role := named_role(cell, columns):
        return role
    return _column(cell)


@lru_cache(maxsize=4096)
def _column(cell: Cell) -> str:
    text, measure = words(cell), _measure(cell)
    dated = any(_PERIOD.fullmatch(word) for word in text.split())
    if _CLAIM.fullmatch(text + " no" * as_text(cell).endswith("#")):
        return "claim"
    names_axis = (dated and len(text.split()) == 2) or re.match(r"(years?|date) (in which|of|de) ", text)
    if not measure or _VALUATION.fullmatch(text) or (names_axis and measure != "derived"):
        origin, age = _ORIGIN.search(text), _AGE.search(text)
        if origin and not (age and (age.start() < origin.start() or has_word(text, "age", "lag"))):
            return "origin"
        if age or _VALUATION.search(text):
            return "age" if age else "valuation"
    if measure:
        return measure
    if _PERIOD.fullmatch(text):
        return "period"
    for role, pattern in (("amount", _AMOUNT), ("segment", _SEGMENT), ("summary", _SUMMARY)):
        if pattern.search(text):
            return role
    return ""


def is_summary(cell: Cell) -> bool:
    """Whether a row or column with this label holds something other than one period's amounts."""
    return isinstance(cell, str) and bool(measure_role(cell, {}) or _SUMMARY.search(words(cell)))


def heads_lines(cell: Cell) -> bool:
    """Whether a column with this heading names lines of business."""
    return bool(_LINE.search(words(cell))) and not has_word(as_text(cell), "unit", "no", "number")


def is_projection(cell: Cell) -> bool:
    return has_word(as_text(cell), "forecast", "projected", "projection", "budget", "plan", "expected")


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.search(r"\b((sub)?total[e]?|sum|summe|gesamt)\b", words(cell)))


@lru_cache(maxsize=4096)
def basis(text: str) -> str:
    """ "incremental" or "cumulative", if the text says one and not the other."""
    text = words(text)
    incremental, cumulative = _INCREMENTAL.search(text), _CUMULATIVE.search(_INCREMENTAL.sub("", text))
    if bool(incremental) == bool(cumulative) or re.search(r"\bnot incr", text):
        return ""
    return "incremental" if incremental else "cumulative"


@lru_cache(maxsize=4096)
def hints_at_movements(heading: str) -> bool:
    """ "Paid in the year" is not proof, as it is also said loosely of amounts to date."""
    return bool(re.search(rf"\b(in|during|per) (the |each )?{_WHEN}\b", words(heading)))


@lru_cache(maxsize=4096)
def is_beside_losses(heading: str) -> bool:
    """Whether the heading names expenses or recoveries alone, unlike "Paid loss and ALAE"."""
    text = words(heading)
    text = re.sub(r" (exc?|inc|(ex|in)cl\w*|(net|gross) of|before|after|less|with(out)?) .*", "", text)
    return bool(_BESIDE_LOSSES.search(text)) and not re.search(r"(?i)[&+]|\b(and|plus)\b", heading)


@lru_cache(maxsize=4096)
def names_loss_ratios(text: str) -> bool:
    """Whether a title says loss ratios or percentages. "At 100%" only says whose share the amounts are."""
    return bool(_LOSS_RATIO.search(words(re.sub(r"\d ?%", "", text))))


@lru_cache(maxsize=4096)
def unit_months(text: str) -> int | None:
    """The length of a period shorter than a year, if the text names one."""
    return next((months for months, pattern in _UNITS.items() if pattern.search(words(text))), None)


@lru_cache(maxsize=4096)
def subject(title: str) -> str:
    """What a title says besides its measure: "Motor" for "Motor: cumulative paid losses"."""
    known = (_PAID, _INCURRED, _PREMIUM, _BOOKED, _CASE, _AMOUNT, _ORIGIN, _AGE, _PERIOD, _FILLER)
    kept = [
        word
        for word in re.findall(r"[^\W_]+", title[:300])
        if words(word) != "earned" and not any(pattern.fullmatch(words(word)) for pattern in known)
    ]
    return " ".join(kept)
