"""Yield curves as people save them. The book pays 68 after half a year and 10 after a year and a half."""

import json
import math
import random
import re

import openpyxl
import pytest

import rlcvar
from rlcvar.commands.shared.discount import read_discount
from tests.programs import recalculate

TWO_AND_FOUR = 68 / 1.02**0.5 + 10 / 1.03**1.5
"""The reserve at 2% for one year and 4% for two."""


@pytest.fixture
def saved(tmp_path):
    """A curve's file, from text in which | ends a line."""

    def save(text, encoding="utf-8"):
        (path := tmp_path / "curve.csv").write_text(text.replace("|", "\n") + "\n", encoding)
        return path

    return save


def workbook(path, sheets, number_format="General"):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in sheet["B"]:
            cell.number_format = number_format
    book.save(path)
    return path


def points(*arguments):
    curve = read_discount(*arguments).curve
    return [each for point in zip(curve.terms, curve.rates, strict=True) for each in point]


@pytest.mark.parametrize(
    "text",
    [
        # Words that are not about the column's unit.
        "Maturity in years (month-end),Rate|1,0.02|2,0.04",
        "Maturity (month end),Spot rate (year-end)|1,0.02|2,0.04",
        "Laufzeit (Monatsende),Zins|1,0.02|2,0.04",
        "Term (years; updated every month),Rate|1,0.02|2,0.04",
        "Term (3rd quarter),Rate|1,0.02|2,0.04",
        "Years (monthly steps),Rate|1,0.02|2,0.04",
        "Term,Spot rate vs 6-month Euribor|1,0.02|2,0.04",
        "Month-end curve|1,0.02|2,0.04",
        "Curve for the month of December,EUR|1,0.02|2,0.04",
        "Monthly term structure|Reporting month,December|Term,Rate|1,0.02|2,0.04",
        "Term,Spot rate (UFR 3.3%)|1,0.02|2,0.04",
        "Term;Spot rate (UFR: 3,30 %, CRA 10 bp)|1;0,02|2;0,04",
        "Term,Spot rate (ultimate forward rate 3.3%)|1,0.02|2,0.04",
        "Term,Rate with 100% of the VA|1,0.02|2,0.04",
        "Term,Rate +100bp|1,0.02|2,0.04",
        "Curve with a UFR of 3.3%|1,0.02|2,0.04",
        "UFR (%),3.3|VA in bp,4|Term,Rate|1,0.02|2,0.04",
        "% change on last month is not shown|Term,Rate|1,0.02|2,0.04",
        "Spot and forward curves|Term,Spot|1,0.02|2,0.04",
        # Units of term.
        "Days,Rate|365,0.02|730,0.04",
        "Term (quarters),Rate|4,0.02|8,0.04",
        "Term in half-years,Rate|2,0.02|4,0.04",
        "Monate;Zins (%)|12;2,0|24;4,0",
        "Restlaufzeit in Tagen;Zinssatz in Prozent|365;2|730;4",
        "Maturité (mois);Taux zéro-coupon (%)|12;2|24;4",
        "Plazo (años);Tipo|1;0,02|2;0,04",
        "term_months,rate_pct|12,2|24,4",
        "TenorDays,ZeroRate|365,0.02|730,0.04",
        "Tenor (M),Rate|12,0.02|24,0.04",
        "Months from the valuation date,Rate|12,0.02|24,0.04",
        "Projection month,Rate|12,0.02|24,0.04",
        "Terms are in months|Term,Rate|12,0.02|24,0.04",
        "Term,Rate|(months),(%)|12,2|24,4",
        "Term,Rate|365D,2%|8 quarters,4%",
        "Term,Rate|Year 1,200bp|1Y12M,400 bps",
        "Tenor,Unit,Rate|12,M,0.02|2,Y,0.04",
        # Units of rate.
        "Term,Spot rate (UFR 3.3%) in %|1,2|2,4",
        "Term,Spot 2024 %|1,2|2,4",
        "Term,Rate (bp)|1,200|2,400",
        "Spot rates in percent|Term,EUR|1,2|2,4",
        "Term,Rate|1,2|2,4|All figures in %.",
        "Maturity in years  Spot rate (%)|1  2|2  4",
        "Maturity (years, month-end),Rate (%)|1,2|2,4",
        # Other kinds of figure.
        f"Term,Spot rate (continuously compounded)|1,{math.log(1.02)}|2,{math.log(1.04)}",
        f"Compounding,Continuous|Term,Rate|1,{math.log(1.02)}|2,{math.log(1.04)}",
        f"Term,Rate|1,{math.log(1.02)}|2,{math.log(1.04)}|Rates are continuously compounded.",
        f"Term,Force of interest|1,{math.log(1.02)}|2,{math.log(1.04)}",
        f"Laufzeit,Zins (stetig)|1,{math.log(1.02)}|2,{math.log(1.04)}",
        f"Term,Semi-annually compounded rate|1,{2 * 1.02**0.5 - 2}|2,{2 * 1.04**0.5 - 2}",
        f"Term,Rate compounded monthly|1,{12 * 1.02 ** (1 / 12) - 12}|2,{12 * 1.04 ** (1 / 12) - 12}",
        f"Term,Discount factor|0,1|1,{1 / 1.02}|2,{1 / 1.04**2}",
        "Term,Forward rate,Spot rate,Discount factor|1,0.02,0.02,0.98|2,0.06,0.04,0.92",
        # Layouts.
        ",term,rate|0,1,0.02|1,2,0.04",
        "Valuation year,Term,Rate|2024,1,0.02|2024,2,0.04",
        "Term,Rate|1,0.02|2,0.04|Source:,Treasury",
        "Euro curve|Term,1,2|Rate,0.02,0.04",
        "1Y,2Y|0.02,0.04",
        "Source,Term,Rate|Deposit,1,0.02|Bond,2,0.04|Total,3,0.06",
    ],
)
def test_every_spelling_of_one_curve(saved, text):
    assert points(saved(text)) == pytest.approx([1, 0.02, 2, 0.04])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Term,Forward rate|1,0.02|2,0.04", "forward rates"),
        ("Term,1y fwd|1,0.02|2,0.04", "forward rates"),
        ("One-year forward rates|Term,Rate|1,0.02|2,0.04", "forward rates"),
        ("Term,Type,Rate|1,forward,0.02|2,forward,0.04", "forward rates"),
        ("Laufzeit,Terminzins|1,0.02|2,0.04", "forward rates"),
        ("Jahre,Forwardzins|1,0.02|2,0.04", "forward rates"),
        ("Term,No VA,With VA|1,0.02,0.03|2,0.04,0.05", "several curves"),
        ("Term,Rate|30,0.02|91,0.04", "may not be years"),
        ("Term,Par yield|1,0.02|2,0.04", "par rates"),
        ("Term,Rate per month|1,0.002|2,0.004", "no yearly"),
        ("Term,Rate|12,0.02|24,0.04|36,0.04", "may not be years"),
        ("Year and month,Rate|1,0.02|2,0.04", "unclear"),
        ("Month-end,Rate|1,0.02|2,0.04", "unclear"),
        ("Business days,Rate|252,0.02|504,0.04", "working days"),
        ("Term,Rate|1,2.0|2,4.0", r"line 2.*put \(%\)"),
        ("Term,Rate (%)|1,2,5|2,4,5", "decimal comma"),
        ("Term,Rate|1,0.02|2,n/a|3,0.04", "line 3.*needs a rate"),
        ("Year,Rate|2025,0.02|2026,0.04", "at most 200 years"),
        ("Term,EUR,USD|1,0.02,0.03|2,0.04,0.05", "--curve, one of 'EUR', 'USD'"),
        ("Term,Base,Stressed rate|1,0.02,0.03|2,0.04,0.05", "several curves"),
        ("Currency,Term,Rate|EUR,1,0.02|EUR,2,0.04|USD,1,0.03|USD,2,0.05", "--curve, one of 'EUR', 'USD'"),
        ("Currency,Term,Rate|EUR,1,0.02|EUR,2,0.04|USD,3,0.03|USD,5,0.05", "--curve, one of 'EUR', 'USD'"),
        ("EUR|Term,Rate|1,0.02|2,0.04|USD|Term,Rate|1,0.03|2,0.05", "line 6"),
        ("1,0.02,0.03|2,0.04,0.05", "one rate"),
        ("Term,EUR,USD|1,#N/A,0.03|2,#N/A,0.05", "several curves"),
        ("Term,Rate,Stressed|1,,0.03|2,,0.05", "line 2, column 2 needs a rate"),
        ("Rate,Term|0.02,n/a|0.04,2", "line 2, column 2 needs a term"),
        ("Term,Rate", "found no rows"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(saved, text, cause):
    with pytest.raises(rlcvar.RlcvarError, match=f"curve.csv.*{cause}"):
        read_discount(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "Term,EUR,USD|1,0.03,0.02|2,0.05,0.04|3,0.06",
        "Term,Spot rate EUR,Spot rate USD (%)|1,0.03,2|2,0.05,4",
        "Currency,Term,Rate|EUR,1,0.03|USD,1,0.02|EUR,2,0.05|USD,2,0.04",
        "Years,EUR,,Months,USD|1,0.03,,12,0.02|5,0.05,,24,0.04",
        "Years,EUR,,Months,USD|1,0.03,,12,0.02|,,,24,0.04",
        ",EUR,,USD|Term,Spot,Forward,Spot,Forward|1,0.03,0.03,0.02,0.02|2,0.05,0.07,0.04,0.06",
        "Currency,1Y,2Y|EUR,0.03,0.05|USD,0.02,0.04",
    ],
)
def test_one_of_several_curves_is_named(saved, text):
    assert points(saved(text), "usd") == pytest.approx([1, 0.02, 2, 0.04])
    with pytest.raises(rlcvar.RlcvarError, match="several curves"):
        read_discount(saved(text))
    with pytest.raises(rlcvar.RlcvarError, match=r"no curve 'GBP'.*EUR"):
        read_discount(saved(text), "GBP")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Term,Rate,Stressed|1,0.02,0.03|2,0.04,0.05", "left out 'Stressed'"),
        ("Term,Rate (%)|1,0.02|2,0.04", "no rate is above 0.040%"),
        ("Term,Rate|1,0.02|2,0.24", "reaches 24.0%"),
        ("Term (hónap),Rate|1,0.02|2,0.04", "taken to be years"),
        ("Term,Swap rate|1,0.02|2,0.04", "taken for spot rates"),
    ],
)
def test_a_doubtful_reading_is_warned_of(saved, text, warning):
    (found,) = read_discount(saved(text)).result().warnings
    assert warning in found


LOW_RATES = {
    "plain": ("Spot rate (%)", [0.02, 0.24], "0.00"),
    "formatted": ("Spot rate (%)", [0.0002, 0.0024], "0.00%"),
    "own_format": ("Spot rate (%)", [0.0002, 0.0024], "0.000%;[Red]-0.000%"),
    "sign_only": ("Spot rate", [0.02, 0.24], '0.00"%"'),
    "text": ("Spot rate (%)", ["0.02%", "0,24"], "0.00%"),
}


def low_rates(folder, name):
    heading, rates, number_format = LOW_RATES[name]
    rows = [["Yen"], [], ["Term", heading], *zip([1, 2], rates, strict=True)]
    return workbook(folder / f"{name}.xlsx", {"Notes": [["Made up"]], "Curve": rows}, number_format)


@pytest.mark.parametrize("name", LOW_RATES)
def test_a_workbooks_rates_are_read_as_they_are_shown(tmp_path, name):
    assert points(low_rates(tmp_path, name)) == pytest.approx([1, 0.0002, 2, 0.0024])


def test_libreoffices_workbooks(tmp_path):
    books = [low_rates(tmp_path, name) for name in LOW_RATES]
    for form in "ods", "xls":
        recalculate(books, tmp_path / "saved", form)
    for name in LOW_RATES:
        assert points(tmp_path / "saved" / f"{name}.ods") == pytest.approx([1, 0.0002, 2, 0.0024]), name
    with pytest.raises(rlcvar.RlcvarError, match=r"may mean 0\.24% or 24%"):
        read_discount(tmp_path / "saved" / "plain.xls")


def test_of_several_sheets_none_is_taken_in_silence(tmp_path):
    sheets = {"EUR": [["Term", "Rate"], [1, 0.03]], "USD": [["Term", "Rate"], [1, 0.02]]}
    path = workbook(tmp_path / "curves.xlsx", sheets)
    with pytest.raises(rlcvar.RlcvarError, match="--curve-sheet, one of 'EUR', 'USD'"):
        read_discount(path)
    with pytest.raises(rlcvar.RlcvarError, match="--curve-sheet takes one of"):
        read_discount(path, None, "GBP")
    assert points(path, None, "usd") == points(path, "USD") == [1, 0.02]


def test_a_curve_beside_a_triangle(tmp_path):
    triangle = [["Accident year", 1, 2], [2024, 1.5, 2.5], [2025, 1.7]]
    path = workbook(tmp_path / "book.xlsx", {"Paid": triangle, "Curve": [["Term", "Rate"], [1, "0.25-%"]]})
    assert points(path) == [1, -0.0025]


def test_an_empty_column_is_not_replaced_by_another(saved):
    with pytest.raises(rlcvar.RlcvarError, match="no curve 'USD'"):
        read_discount(saved("EUR and USD|Term,EUR,USD|1,0.02,|2,0.04,"), "USD")


@pytest.fixture
def like_eiopas(tmp_path):
    """Made-up rates in the layout of EIOPA's workbook. Without the adjustment, the dollar's start 2%, 4%."""

    def sheet(shift):
        codes = [f"{code}_30_06_2031_SWP_LLP_20_EXT_40_UFR_3.3" for code in ("EUR", "AT", "US")]
        parameters = {
            "Coupon_freq": 1,
            "LLP": 20,
            "Convergence": 40,
            "UFR": 3.3,
            "alpha": 0.1,
            "CRA": 10,
            "VA": 0,
        }
        return [
            [],
            [None, "Main menu", "Euro", "Austria", "United States"],
            [None, None, *codes],
            *([None, name, *[value] * 3] for name, value in parameters.items()),
            *(
                [None, term, shift - 0.003, shift - 0.003, shift + 0.02 * min(term, 2)]
                for term in range(1, 151)
            ),
        ]

    sheets = {
        "Main_Menu": [["Risk free curves as of 30-06-2031"]],
        "RFR_spot_no_VA": sheet(0),
        "RFR_spot_with_VA": sheet(0.001),
        "Shocks": [[None, None, "Shock downwards"], [None, 1, 0.4], [None, 2, 0.3]],
        "VA": sheet(0.003),
    }
    return workbook(tmp_path / "rfr.xlsx", sheets)


def test_eiopas_layout_needs_a_currency_and_a_sheet(book, command, like_eiopas):
    status, _, err = command("reserve", book, "--discount", like_eiopas)
    assert status == 2 and "'RFR_spot_no_VA', 'RFR_spot_with_VA'; and by --curve, one of 'Euro'" in err
    for flags in ["--curve=USD"], ["--curve-sheet=RFR_spot_no_VA"], ["--curve=USD", "--curve-sheet=VA"]:
        assert command("reserve", book, "--discount", like_eiopas, *flags)[0] == 2
    for name in "USD", "us", "United States":
        assert points(like_eiopas, name, "RFR_spot_with_VA")[:4] == pytest.approx([1, 0.021, 2, 0.041])


@pytest.mark.parametrize(
    ("name", "sheet", "first", "last"),
    [("EUR", "RFR_spot_no_VA", -0.00358, 0.03722), ("Bulgaria", "Spot_WITH_VA_shock_UP", 0.00522, 0.04701)],
)
def test_eiopas_own_workbook(reference, name, sheet, first, last):
    found = points(reference("outside/EIOPA_RFR_20171231_Term_Structures.xlsx"), name, sheet)
    assert len(found) == 300 and [*found[:2], *found[-2:]] == pytest.approx([1, first, 150, last])


@pytest.mark.filterwarnings("ignore")
def test_every_way_to_name_a_curve(book, reserve_json, review_json, like_eiopas, tmp_path):
    named = {"discount": like_eiopas, "curve": "USD", "curve_sheet": "RFR_spot_no_VA"}
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in named.items()]
    assert reserve_json(book, *flags)["total"]["discounted_reserve"] == pytest.approx(TWO_AND_FOUR)
    assert rlcvar.reserve(book, **named).loc["Total", "discounted_reserve"] == pytest.approx(TWO_AND_FOUR)
    first = review_json(book, *flags, "--write-choices", choices := tmp_path / "choices.yaml")
    again = review_json(book, "--choices", choices)
    for found in first, again, rlcvar.review(book, **named).attrs:
        assert found["yield_curve"]["rates"][:2] == [0.02, 0.04] and len(found["discount_curve"]) == 150
    # A flag's rate replaces the file's curve, and with it the choice within that file.
    assert review_json(book, "--choices", choices, "--discount", "3%")["yield_curve"]["rates"] == [0.03]


@pytest.mark.parametrize("name", ["reserve", "review"])
def test_every_format_shows_the_curve_as_it_was_read(book, command, saved, tmp_path, name):
    outputs = [tmp_path / f"out.{ending}" for ending in ("txt", "html", "json", "xlsx")]
    flags = [name, book, "--discount", saved("Monate;Zins (%)|18;2,125|24;4")]
    assert command(*flags, *(f"--output={each}" for each in outputs))[0] == 0
    for text in outputs[0].read_text(), re.sub("<.*?>", " ", outputs[1].read_text()):
        assert re.search(r"18 +2,125 +1\.5000 +2\.125% +0\.9690", text) and "terms are in months" in text
    row = ["18", "2,125", 1.5, 0.02125, pytest.approx(1.02125**-1.5)]
    assert list(json.loads(outputs[2].read_text())["discount_curve"][0].values()) == row
    assert row in [list(cells[:5]) for sheet in openpyxl.load_workbook(outputs[3]) for cells in sheet.values]
    assert "for terms of 1.5 to 2 years" in command(*flags, "--format=csv")[2]


def test_a_terminal_shows_part_of_a_long_curve(book, command, like_eiopas):
    out = command("reserve", book, "--discount", like_eiopas, "--curve=EUR", "--curve-sheet=RFR_spot_no_VA")[
        1
    ]
    assert out.count("-0.300%") == 12 and "12 of the 150 rows" in out and "EIOPA's at 2031-06-30" in out


def test_a_curve_reads_back_whatever_its_units_order_and_layout(saved):
    choose = random.Random(0)
    for _ in range(200):
        years = choose.sample(range(1, 60), choose.randint(2, 8))
        rates = [choose.randint(-90, 900) / 10_000 for _ in years]
        term, a_year = choose.choice([("Years", 1), ("Term (months)", 12), ("Quartale", 4), ("Jours", 365)])
        rate, scale = choose.choice([("Spot rate", 1), ("Rate in %", 100), ("Yield (bps)", 10_000)])
        rows = [(f"{term} month-end", f"{rate} (UFR 3.3%)")]
        rows += [(str(a_year * each), f"{scale * own:.6f}") for each, own in zip(years, rates, strict=True)]
        rows = choose.choice([rows, [row[::-1] for row in rows], list(zip(*rows, strict=True))])
        separator, mark = choose.choice([(",", "."), (";", ","), ("\t", ".")])
        text = "|".join(separator.join(cell.replace(".", mark) for cell in row) for row in rows)
        expected = [each for point in sorted(zip(years, rates, strict=True)) for each in point]
        assert points(saved(text, choose.choice(["utf-8-sig", "utf-16"]))) == pytest.approx(expected), text


def test_any_file_is_read_or_refused(saved):
    choose = random.Random(0)
    cells = [
        "",
        "",
        "1",
        "2",
        "0",
        "0.02",
        "3%",
        "6M",
        "1e999",
        "-1",
        "Term",
        "Rate",
        "EUR",
        "%",
        "DF",
        "VA",
        "(",
    ]
    for _ in range(1500):
        rows = (",".join(choose.choices(cells, k=choose.randint(1, 4))) for _ in range(choose.randint(1, 5)))
        try:
            curve = read_discount(saved("|".join(rows)), choose.choice([None, None, "EUR"])).curve
        except rlcvar.RlcvarError:
            continue
        assert (
            all(-0.05 <= rate <= 0.5 for rate in curve.rates)
            and 0 <= curve.terms[0] <= curve.terms[-1] <= 200
        )
