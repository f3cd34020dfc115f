"""Each kind of ordinary file, in several forms. A form takes a `Book` and gives the file and its options."""

from datetime import date
from itertools import pairwise

from tests.reader.saving import beside, changed, turned

MOVES, LISTING = {"incremental": True}, {"incremental": True, "period": "year"}
SUM, INCURRED = {"sum": True}, {"measure": "incurred"}


def two_digits(pattern):
    return lambda year: pattern.format(f"{year % 100:02}")


def last_headed(book, heading):
    return changed(book.calendar(), 0, book.size, heading.format(book.last))


def year_end(year, lag):
    return year, f"{year + lag - 1}-12-31"


def numbered(book, start):
    return lambda year, lag: (year - book.years[0] + start, year - book.years[0] + start + lag - 1)


def quarter(book, year):
    """The book's origins, renamed as quarters from the third of 2020."""
    return divmod(4 * 2020 + 2 + year - book.years[0], 4)


def split_quarters(book, spell, once=False):
    heading, *rows = book.wide(age=lambda lag: 3 * lag)
    named = [(*quarter(book, year), row) for year, row in zip(book.years, rows, strict=True)]
    body = [["" if once and q and at else y, spell(q + 1), *row[1:]] for at, (y, q, row) in enumerate(named)]
    return [["Accident year", "Quarter", *heading[1:]], *body]


def years_over_quarters(book):
    heading, *rows = book.calendar(origin=lambda year: "{}Q{}".format(*_counted(quarter(book, year))))
    parts = [quarter(book, year) for year in book.years]
    years = [year if at == 0 or not number else "" for at, (year, number) in enumerate(parts)]
    return [["", *years], [heading[0], *(f"Q{number + 1}" for _, number in parts)], *rows]


def _counted(pair):
    return pair[0], pair[1] + 1


def by_quarter(book, incremental=False):
    """Yearly origins valued each quarter, on a straight line between the year ends."""
    rows = [
        [
            round(before + (after - before) * part / 4)
            for before, after in zip([0, *row], row, strict=False)
            for part in (1, 2, 3, 4)
        ]
        for row in book.paid
    ]
    if incremental:
        rows = [[after - before for before, after in zip([0, *row], row, strict=False)] for row in rows]
    return [
        ["AY", *range(3, 12 * book.size + 1, 3)],
        *([y, *row] for y, row in zip(book.years, rows, strict=True)),
    ]


def half_years(book):
    """Each origin as two halves, valued every six months."""
    rows = [["Origin", *range(6, 12 * book.size + 1, 6)]]
    for year, first, second in zip(book.years, book.share(0.6), book.rest(0.6), strict=True):
        rows.append([f"{year}H1", *(cell for value in first for cell in (value - 9, value))])
        rows.append([f"{year}H2", *[cell for value in second for cell in (value - 9, value)][1:]])
    return rows


def loss_runs(book, dated=False, closing=False):
    """Two claims a year and a small one, which settles at once and may drop off the later runs."""
    rows = [
        ["Claim number", "Date of loss" if dated else "Accident year", "Valued as of", "Status", "Total paid"]
    ]
    for year, first, second in zip(book.years, book.share(0.6), book.rest(0.6), strict=True):
        for lag, amounts in enumerate(zip(first, second, strict=True)):
            claims = [amounts[0] - 50, amounts[1], 50][: 2 if closing and lag else 3]
            rows += [
                [
                    f"{year}/{n}",
                    f"{14 + 3 * n}/0{n + 2}/{year}" if dated else year,
                    f"31/12/{year + lag}",
                    "Open",
                    paid,
                ]
                for n, paid in enumerate(claims)
            ]
    return rows


def segments(book, total=None):
    parts = {"Motor": book.share(0.6), "Home": book.rest(0.6)} | ({total: book.paid} if total else {})
    rows = [[name, *row] for name, own in parts.items() for row in book.long("", own)[1:]]
    return [["LOB", "AY", "Lag", "Paid"], *rows]


def ratios(book):
    return [[round(b / a, 3) for a, b in pairwise(row)] for row in book.paid[:-1]]


def completed(book):
    return [row + [row[-1] + 99 * n for n in range(1, book.size - len(row) + 1)] for row in book.paid]


def thousands(rows):
    return [[cell / 1000 for cell in row] for row in rows]


def counts(book):
    return [[20 + lag + row for lag in range(len(cells))] for row, cells in enumerate(book.paid)]


def serial(day):
    return (day - date(1899, 12, 30)).days


# These give the book's paid amounts, or its incurred ones if that is the measure asked for.
READ = {
    "wide": lambda b: (b.wide(), {}),
    "wide, zeros in the future": lambda b: (b.wide(future=0), {}),
    "transposed": lambda b: (turned(b.wide()), {}),
    "long": lambda b: (b.long("AY,Lag,Paid,Incurred", b.paid, b.incurred), {}),
    "long, dated": lambda b: (b.long("AY,As at,Paid", b.paid, labels=year_end), {}),
    **{
        f"valuations as {pattern.format(24)}": lambda b, pattern=pattern: (
            b.calendar(two_digits(pattern)),
            {},
        )
        for pattern in (
            "FY{}",
            "CY {}",
            "Dec {}",
            "YE{}",
            "Q4-{}",
            "31-Dec-{}",
            "12/{}",
            "{}",
            "'{}",
            "Val {}",
        )
    },
    "valuations as FY24, zeros before": lambda b: (b.calendar(two_digits("FY{}"), before=0), {}),
    "valuations as FY24, long": lambda b: (
        b.long("AY,Period,Paid", b.paid, labels=lambda y, lag: (f"AY{y % 100}", f"FY{(y + lag - 1) % 100}")),
        {},
    ),
    "valuations as Dec-24, down the side": lambda b: (turned(b.calendar(two_digits("Dec-{}"))), {}),
    "paid months by name": lambda b: (
        b.long(
            "Service month,Paid month,Amount",
            b.moves,
            labels=lambda y, lag: [f"{date(2024, y - b.years[0] + n, 1):%b %y}" for n in (1, lag)],
        ),
        MOVES,
    ),
    "numbered periods": lambda b: (b.long("origin,development,paid", b.paid, labels=numbered(b, 1)), {}),
    "numbered periods from 0": lambda b: (
        b.long("origin,calendar,paid", b.moves, labels=numbered(b, 0)),
        MOVES,
    ),
    "numbered periods, wide": lambda b: (
        b.calendar(
            lambda y: y - b.years[0] + 1, origin=lambda y: y - b.years[0] + 1, before=0, corner="Origin"
        ),
        {},
    ),
    "origins N-7": lambda b: (b.wide(origin=lambda y: f"Year N−{b.last - y}".removesuffix("−0")), {}),
    "origins t-7": lambda b: (b.wide(origin=lambda y: f"t - {b.last - y}", future=0), {}),
    "origins in years ago": lambda b: (b.wide(origin=lambda y: b.last - y, corner="Years ago"), {}),
    "origins -7": lambda b: (b.wide(origin=lambda y: y - b.last), {}),
    **{
        f"last column {heading.format(2025)}": lambda b, heading=heading: (last_headed(b, heading), {})
        for heading in ("{} YTD", "{} (draft)", "{}E", "Unaudited {}", "Current", "Latest", "vorläufig", "")
    },
    "last row 2025 prov.": lambda b: (turned(last_headed(b, "{} prov.")), {}),
    "last date remarked, long": lambda b: (
        b.long(
            "AY,CY,Paid", b.paid, labels=lambda y, lag: (y, f"{y + lag - 1}{' est' * (y + lag > b.last)}")
        ),
        {},
    ),
    "a latest column repeats the last": lambda b: (
        beside(b.calendar(), ["Current", *(row[-1] for row in b.paid)]),
        {},
    ),
    "a movement column follows the last": lambda b: (
        beside(b.calendar(), [f"{b.last} movement", *(row[-1] for row in b.moves)]),
        {},
    ),
    "Schedule P lines": lambda b: (
        b.calendar(origin=lambda y: f"{y - b.years[0] + 2}) {y}", before="XXX"),
        {},
    ),
    "Schedule P lines, no space": lambda b: (b.wide(origin=lambda y: f"{y - b.years[0] + 2}.{y}"), {}),
    "two heading rows": lambda b: ([["AY", "Valuation year"], *b.calendar(corner="")], {}),
    "two heading rows, with premium": lambda b: (
        [["AY", "Months", *[""] * (b.size - 1), "Premium"], *beside(b.wide(corner=""), ["", *b.premium])],
        {},
    ),
    "Schedule P lines in a column": lambda b: (beside(b.calendar(), ["Line", *range(2, b.size + 2)]), {}),
    "loss runs, a sheet each": lambda b: (
        {
            str(y): [row for at, row in enumerate(loss_runs(b)) if not at or row[2].endswith(str(y))]
            for y in b.years
        },
        SUM,
    ),
    "counts headed Reported (n)": lambda b: (
        b.long("AY,Lag,Paid,OS,Reported (n)", b.paid, b.case, counts(b)),
        INCURRED,
    ),
    "counts headed Paid #": lambda b: (b.long("AY,Lag,Loss,Paid #", b.paid, counts(b)), {}),
    "an exposure follows the last date": lambda b: (beside(b.calendar(), ["Policies", *b.premium]), {}),
    "two heading rows, numbered": lambda b: (
        [["Origin", "Lag"], *b.wide(origin=lambda y: y - b.years[0] + 1, age=int, corner="")],
        {},
    ),
    "two heading rows, long": lambda b: (
        [
            ["Accident", "Development", "Incurred", "Paid"],
            *b.long("year,year,amount,amount", b.incurred, b.paid),
        ],
        {},
    ),
    "a row of units, long": lambda b: (
        [(rows := b.long("AY,Age,Paid", b.paid))[0], ["", "years", "£000"], *rows[1:]],
        {},
    ),
    "year and quarter": lambda b: (split_quarters(b, int), {}),
    "year and quarter, year shown once": lambda b: (split_quarters(b, "Qtr {}".format, once=True), {}),
    "year and month, long": lambda b: (
        b.long(
            "Accident year,Accident month,Payment year,Payment month,Paid",
            b.moves,
            labels=lambda y, lag: [
                p for n in (0, lag - 1) for p in _counted(divmod(24250 + y - b.years[0] + n, 12))
            ],
        ),
        MOVES,
    ),
    "year and month's name, long": lambda b: (
        b.long(
            "Month,Year,Lag,Paid",
            b.paid,
            labels=lambda y, lag: (f"{date(2024, y - b.years[0] + 1, 1):%B}", 2024, lag),
        ),
        {},
    ),
    "years over quarters": lambda b: (years_over_quarters(b), {}),
    "listing": lambda b: ([["Claim ID", "Loss date", "Date paid", "Amount"], *b.payments()], LISTING),
    "listing, day first": lambda b: (
        [["Ref", "Date of loss", "Transaction date", "Payment"], *b.payments("{:%d/%m/%Y}".format)],
        LISTING,
    ),
    "listing, serials, no claims": lambda b: (
        [["DOL", "Date of payment", "Paid"], *(row[1:] for row in b.payments(serial))],
        LISTING | SUM,
    ),
    "listing, with a status and a report date": lambda b: (
        [
            ["Report date", "Status", "Claim no", "Accident date", "Payment date", "Paid"],
            *([row[2], ("Paid", "Reported")[row[3] % 2], *row] for row in b.payments()),
            [f"{b.last}-05-14", "Open", "C9", f"{b.last}-05-13", "", 0],
        ],
        LISTING,
    ),
    "loss runs": lambda b: (loss_runs(b), SUM),
    "loss runs by date of loss": lambda b: (loss_runs(b, dated=True), SUM | {"period": "year"}),
    "loss runs that drop closed claims": lambda b: (loss_runs(b, closing=True), SUM),
    "rows that share cells": lambda b: ([row[1:] for row in segments(b)], SUM),
    "segments added": lambda b: (segments(b), SUM),
    "segments and their total": lambda b: (segments(b, "All"), SUM),
    "segments and an unnamed total": lambda b: (segments(b, "Group"), SUM),
    "sheets added": lambda b: (
        {"Motor": b.wide(b.share(0.6), future="-"), "Home": b.wide(b.rest(0.6), future=0)},
        SUM,
    ),
    "quarters made years": lambda b: (by_quarter(b), {"period": "year"}),
    "quarterly movements made years": lambda b: (by_quarter(b, incremental=True), LISTING),
    "halves made years": lambda b: (half_years(b), {"period": "year"}),
    "years stay years": lambda b: (b.wide(), {"period": "year"}),
    "expenses beside paid": lambda b: (b.long("AY,Lag,Paid ALAE,Paid loss", b.share(0.1), b.paid), {}),
    "counts headed Reported": lambda b: (
        b.long("AY,Lag,Paid,Outstanding,Claims reported", b.paid, b.case, counts(b)),
        INCURRED,
    ),
    "amounts headed Reported": lambda b: (b.long("AY,Lag,Paid,Reported", b.paid, b.incurred), INCURRED),
    "case reserves in thousands": lambda b: (
        b.long("AY,Lag,Paid ($),Case ($000s)", b.paid, thousands(b.case)),
        INCURRED,
    ),
    "movements beside balances": lambda b: (
        {"Payments": b.wide(b.moves), "Case reserves": b.wide(b.case)},
        MOVES | INCURRED,
    ),
    "movements beside movements": lambda b: (
        b.long(
            "AY,Lag,Paid,OS", b.moves, [[y - x for x, y in zip([0, *r], r, strict=False)] for r in b.case]
        ),
        MOVES | INCURRED,
    ),
    "incurred named by a flag": lambda b: (
        {"Paid": b.wide(), "Tab2": b.wide(b.incurred)},
        INCURRED | {"columns": {"incurred": "Tab2"}},
    ),
    "ratios below": lambda b: ({"Paid": [*b.wide(), [], *b.wide(ratios(b))]}, {}),
    "increments and a projection below": lambda b: (
        [*b.wide(), [], *b.wide(b.moves), [], *b.wide(completed(b))],
        {},
    ),
}

SLOW = [1, 1.3, 1.1, 1.25, 0.95, 1.15, 0.9, 1.05, 0.85, 1]
# Each with what its refusal must say.
REFUSED = {
    "slow increments": lambda b: (
        b.wide([[round(row[0] * SLOW[lag]) for lag in range(len(row))] for row in b.paid], corner="Paid"),
        {},
        "--incremental",
    ),
    "a short year to date": lambda b: (
        changed(
            b.calendar(rows=[[*r[:-1], r[-1] - m[-1] // 2] for r, m in zip(b.paid, b.moves, strict=True)]),
            0,
            b.size,
            f"{b.last} YTD",
        ),
        {},
        "--part-year.*--as-of",
    ),
    "a part year under a lag": lambda b: (
        b.long(
            "AY,Age in months,Evaluation,Paid",
            b.paid,
            labels=lambda y, lag: (y, 12 * lag, f"{y + lag - 1}{'Q3' if y + lag > b.last else 'Q4'}"),
        ),
        {},
        "--part-year.*--as-of",
    ),
    "a part year of movements": lambda b: (
        b.calendar(lambda y: f"Jun-{y % 100}" if y == b.last else f"Dec-{y % 100}", b.moves),
        MOVES,
        "--part-year.*--as-of",
    ),
    "recoveries beside losses": lambda b: (
        b.long("AY,Lag,Indemnity,Recoveries paid", b.paid, b.share(0.2)),
        {},
        "--column paid='Recoveries paid' or --column paid='Indemnity'",
    ),
    "an unknown side column": lambda b: (
        b.long("AY,Lag,Claims,Paid to adjusters", b.paid, b.share(0.1)),
        {},
        "--column",
    ),
    "expenses on a sheet": lambda b: (
        {"Losses": b.wide(), "ALAE paid": b.wide(b.share(0.1))},
        {},
        "--column",
    ),
    "counts, and no incurred": lambda b: (
        b.long("AY,Lag,Paid,Reported", b.paid, counts(b)),
        INCURRED,
        "--column",
    ),
    "case reserves in an unstated unit": lambda b: (
        b.long("AY,Lag,Paid,Case", b.paid, thousands(b.case)),
        INCURRED,
        "units",
    ),
    "incurred on an unnamed sheet": lambda b: (
        {"Paid": b.wide(), "Tab2": b.wide(b.incurred)},
        INCURRED,
        "Tab2.*--column",
    ),
    "incurred in an unnamed column": lambda b: (
        b.long("AY,Lag,Paid,Cost", b.paid, b.incurred),
        INCURRED,
        "'Cost'.*--column",
    ),
    "untitled tables": lambda b: ({"S": [*b.wide(), [], *b.wide(b.incurred)]}, {}, "'table 1' at cell B2"),
    "a listing without a period": lambda b: (
        [["Claim no", "Loss date", "Date paid", "Paid"], *b.payments()],
        MOVES,
        "--period",
    ),
    "a listing not said to be movements": lambda b: (
        [["Claim no", "Loss date", "Date paid", "Paid"], *b.payments()],
        {"period": "year"},
        "--incremental.*--cumulative",
    ),
    "loss runs, not added": lambda b: (loss_runs(b), {}, "--sum"),
    "a segment with a hole, added": lambda b: (segments(b)[:2] + segments(b)[3:], SUM, "'Motor' lacks"),
    "numbered periods down the side": lambda b: (
        turned(
            b.calendar(lambda y: y - b.years[0] + 1, origin=lambda y: y - b.years[0] + 1, before=0, corner="")
        ),
        {},
        "reserve nil",
    ),
    "incurred balances under --incremental": lambda b: (
        b.long("AY,Lag,Paid,Incurred", b.moves, b.incurred),
        MOVES | INCURRED,
        "incurred looks cumulative",
    ),
    "years made quarters": lambda b: (b.wide(), {"period": "quarter"}, "--period"),
}
