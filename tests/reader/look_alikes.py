"""Forms in which a row or column passes for something that it is not. They are used like those in `forms`."""

from datetime import date

from tests.reader.forms import INCURRED, LISTING, MOVES, counts, last_headed, numbered, quarter, thousands
from tests.reader.saving import beside, changed, turned


def backwards(table):
    return [[row[0], *row[:0:-1]] for row in table]


def n_minus(book):
    return lambda year: f"N-{book.last - year}".removesuffix("-0")


def listing_with(book, heading, cell):
    rows = enumerate(book.payments())
    return [
        [heading, "Claim no", "Loss date", "Payment date", "Paid"],
        *([cell(at, r), *r] for at, r in rows),
    ]


def months(book, style):
    def labels(year, lag):
        counted = [divmod(8 + year - book.years[0] + later, 12) for later in (0, lag - 1)]
        return [date(2024 + years, month + 1, 1).strftime(style) for years, month in counted]

    return book.long("Incurred month,Paid month,Amount", book.moves, labels=labels)


def short_year(book):
    pairs = zip(book.paid, book.moves, strict=True)
    return [[*row[:-1], row[-1] - moves[-1] // 2] for row, moves in pairs]


def half_year_beside_lag(book, headings, *labels):
    def valued(year, lag):
        return year, lag, *(label(year + lag - 1, lag, year + lag > book.last) for label in labels)

    return book.long(f"AY,Lag,{headings},Paid", short_year(book), labels=valued), {}, "--part-year"


def day(year, lag, short):
    return f"{year}-06-30" if short else f"{year}-12-31"


def quarter_labels(book):
    def labels(year, lag):
        (origin, first), (valued, last) = quarter(book, year), quarter(book, year + lag - 1)
        return origin, first + 1, valued, last + 1

    return labels


READ = {
    "cumulative paid beside the payments": lambda b: (
        b.long("AY,Lag,Cumulative paid,Paid", b.paid, b.moves),
        MOVES,
    ),
    "a calendar year beside its date": lambda b: (
        b.long("AY,CY,As at,Paid", b.paid, labels=lambda y, lag: (y, y + lag - 1, f"{y + lag}-06-30")),
        {},
    ),
    "Current first, as the newest is": lambda b: (backwards(last_headed(b, "Current")), {}),
    "Current after a gap": lambda b: ([[*r[:-1], "", r[-1]] for r in last_headed(b, "Current")], {}),
    "Prior year and Current": lambda b: (changed(last_headed(b, "Current"), 0, -2, "Prior year"), {}),
    "Current on both axes": lambda b: (changed(last_headed(b, "Current"), -1, 0, "Current"), {}),
    "Latest down the side": lambda b: (turned(last_headed(b, "Latest")), {}),
    "the newest origin is an estimate": lambda b: (changed(b.wide(), -1, 0, f"{b.last} estimate"), {}),
    **{
        f"the last age is headed {heading!r}": lambda b, heading=heading: (
            changed(b.wide(), 0, -1, heading),
            {},
        )
        for heading in ("Ult", "Final", "")
    },
    "ultimates follow the last date": lambda b: (beside(b.calendar(), ["Estimate", *b.premium]), {}),
    "N-7 on both axes": lambda b: (b.calendar(n_minus(b), origin=n_minus(b)), {}),
    "N-7 across the top": lambda b: (turned(b.wide(origin=n_minus(b), age=int, corner="")), {}),
    "financial years as 05/06": lambda b: (
        b.wide(origin=lambda y: f"{y - b.years[0] + 1:02}/{y - b.years[0] + 2:02}"),
        {},
    ),
    "months as 09/24": lambda b: (months(b, "%m/%y"), MOVES),
    "months as 24-Sep": lambda b: (months(b, "%y-%b"), MOVES),
    "numbered periods, named by flags": lambda b: (
        b.long("i,t,paid", b.paid, labels=numbered(b, 37)),
        {"columns": {"origin": "i", "age": "t"}},
    ),
    "years and quarters of development": lambda b: (
        b.long("AccYear,AccQtr,DevYear,DevQtr,Paid", b.paid, labels=quarter_labels(b)),
        {},
    ),
    "a year beside its quarter in full": lambda b: (
        b.long(
            "Accident year,Accident quarter,Lag,Paid",
            b.paid,
            labels=lambda y, lag: ((q := quarter(b, y))[0], f"{q[0]}Q{q[1] + 1}", lag),
        ),
        {},
    ),
    "Schedule P with numbered columns": lambda b: (
        [["", *range(1, b.size + 2)], *beside(b.calendar(before="XXX"), ["Number closed", *b.premium])],
        {},
    ),
    "listing with claimants' ages": lambda b: (listing_with(b, "Age", lambda at, r: 20 + at % 5), LISTING),
    "listing with policy years": lambda b: (
        listing_with(b, "Policy year", lambda at, r: int(r[1][:4]) - at % 2),
        LISTING,
    ),
    "listing with reporting dates": lambda b: (
        listing_with(b, "Reporting date", lambda at, r: r[1]),
        LISTING,
    ),
    "incurred expenses beside case reserves": lambda b: (
        b.long("AY,Lag,Paid,Case,Incurred ALAE", b.paid, b.case, b.share(0.1)),
        INCURRED,
    ),
    "legal expenses as the losses": lambda b: (
        b.long("AY,Lag,Legal expenses paid,Incurred", b.paid, b.incurred),
        {},
    ),
    "counts headed Incurred claims": lambda b: (
        b.long("AY,Lag,Paid,Case,Incurred claims", b.paid, b.case, counts(b)),
        INCURRED,
    ),
}

REFUSED = {
    "a half year beside a calendar year, with no lag": lambda b: (
        [[row[0], *row[2:]] for row in half_year_beside_lag(b, "CY,As at", lambda y, *_: y, day)[0]],
        {},
        "--part-year",
    ),
    "a running total beside the payments": lambda b: (
        b.long("AY,Lag,Amount,Paid to date", b.moves, b.paid),
        MOVES,
        "--column paid='Amount'",
    ),
    "currencies added up": lambda b: (
        listing_with(b, "Currency", lambda at, r: ("USD", "JPY")[at % 2]),
        LISTING | {"sum": True},
        "currencies",
    ),
    "a forecast continues the triangle": lambda b: (
        last_headed(b, "{} forecast"),
        {},
        f"--as-of {b.last} to take it in, or --as-of {b.last - 1}",
    ),
    "the last rows are valued at Latest": lambda b: (
        b.long(
            "AY,CY,Paid", b.paid, labels=lambda y, lag: (y, "Latest" if y + lag > b.last else y + lag - 1)
        ),
        {},
        "no other row gives origin",
    ),
    "a half year under an unknown heading": lambda b: half_year_beside_lag(b, "Snapshot", day),
    "a half year beside a calendar year": lambda b: half_year_beside_lag(b, "CY,As at", lambda y, *_: y, day),
    "a half year in months beside a lag": lambda b: half_year_beside_lag(
        b, "Age in months", lambda y, lag, short: 12 * lag - 6 * short
    ),
    "a year to date beside a lag": lambda b: half_year_beside_lag(
        b, "CY", lambda y, lag, short: f"{y}{' YTD' * short}"
    ),
    "a half year that only the title tells": lambda b: (
        [[f"Paid as at 30 June {b.last}"], *b.wide(short_year(b))],
        {},
        "--as-of.*--part-year",
    ),
    "expenses larger than the losses": lambda b: (
        b.long("AY,Lag,Loss,Paid expenses", b.paid, b.share(1.3)),
        {},
        "--column paid='Loss'",
    ),
    "a part of the losses beside them all": lambda b: (
        b.long("AY,Lag,Cost,Paid medical", b.paid, b.share(0.7)),
        {},
        "--column paid='Cost'",
    ),
    "case reserves in another currency": lambda b: (
        b.long("AY,Lag,Paid (USD),Case (€)", b.paid, b.case),
        INCURRED,
        "currencies",
    ),
    "paid in an unstated unit": lambda b: (
        b.long("AY,Lag,Paid,Case", thousands(b.paid), b.share(0.3, b.case)),
        INCURRED,
        "units",
    ),
    "movements that start late": lambda b: (
        [[row[0], *row[3:]] for row in b.calendar(rows=b.moves)],
        MOVES,
        "all start on one date",
    ),
    "payments mixed with changes in reserves": lambda b: (
        [
            ["Claim no", "Loss date", "Transaction date", "Amount", "Type"],
            *([*row, kind] for row in b.payments() for kind in ("PAY", "RES")),
        ],
        LISTING,
        "'PAY', 'RES'",
    ),
    "incurred under a title that says estimate": lambda b: (
        [["Paid"], *b.wide(), [], ["Estimate of ultimate claims"], *b.wide(b.incurred)],
        INCURRED,
        "'Estimate of ultimate claims'.*--column",
    ),
}
