import subprocess
import sys

import pytest

from rlcvar.reserving.calibration import load_calibration


def each(answer, key):
    return [origin[key] for origin in answer["origins"]]


def test_paid_is_the_default(book, reserve_json):
    answer = reserve_json(book)
    assert each(answer, "origin") == ["2023", "2024", "2025"]
    assert each(answer, "reserve") == pytest.approx([0, 18, 60])
    assert [answer["total"][key] for key in ("latest", "ultimate", "reserve")] == pytest.approx(
        [472, 550, 78]
    )
    assert [step["link_ratio"] for step in answer["link_ratios"]] == pytest.approx([2, 1.1, 1])


def test_a_hole_in_incurred_matters_only_to_incurred(book, reserve_json, command):
    book.write_text(book.read_text().replace("220,270", "220,"))
    assert reserve_json(book)["total"]["reserve"] == pytest.approx(78)
    assert command("reserve", book, "--measure", "incurred")[0] == 2


def test_incurred_is_not_passed_off_as_paid(book, reserve_json, command):
    book.write_text("accident_year,lag,incurred\n2024,1,10\n2024,2,20\n2025,1,10\n")
    assert reserve_json(book)["basis"]["measure"] == "incurred"
    assert "no paid amounts" in command("reserve", book, "--measure", "paid")[2]


def test_incurred_can_fall(book, reserve_json):
    answer = reserve_json(book, "--measure", "incurred", "--confidence", 0.9)
    assert each(answer, "reserve") == pytest.approx([0, -19, 100 * 0.92 * 0.9 - 100])
    assert answer["basis"]["bootstrap"] == "link-ratio"
    assert answer["total"]["margin"] > 0


@pytest.mark.parametrize(
    ("flags", "ultimates"),
    [
        (["--link-ratios", "3,"], [242, 198, 165]),
        (["--last", 1], [242, 198, 99]),
        (["--tail", 1.5], [363, 297, 165]),
        (["--link-ratios", ",1.5", "--last", 1, "--tail", 2], [484, 540, 270]),
    ],
)
def test_selected_factors(book, reserve_json, flags, ultimates):
    assert each(reserve_json(book, *flags), "ultimate") == pytest.approx(ultimates)


def test_bornhuetter_ferguson(book, reserve_json):
    # Premium used up: 400 + 330/1.1 + 220/2.2 = 800. Still to be used: 0, 30 and 120.
    cape_cod = reserve_json(book)
    assert cape_cod["basis"]["loss_ratio"] == pytest.approx(472 / 800)
    assert cape_cod["total"]["bf_reserve"] == pytest.approx(0.59 * 150)
    assert each(reserve_json(book, "--loss-ratio", 0.5), "bf_reserve") == pytest.approx([0, 15, 60])


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--link-ratios", "2"], "has 1 entries, and the triangle has 2 steps"),
        (["--link-ratios", "2,nan"], "ratio 2 of --link-ratios"),
        (["--link-ratios", "0,1"], "ratio 1 of --link-ratios"),
        (["--last", 0], "--last"),
        (["--tail", 0.05], "such as 1.05"),
        (["--loss-ratio", 70], "such as 0.7"),
        (["--confidence", 75], "such as 0.75"),
        (["--confidence", "nan"], "such as 0.75"),
        (["--lob", "wkcomp"], "add --confidence"),
        (["--lob", "marine", "--confidence", 0.9], "prodliab, wkcomp, not 'marine'"),
        (["--seed", -1], "--seed"),
    ],
)
def test_bad_choices_are_refused(book, command, flags, cause):
    status, out, err = command("reserve", book, *flags)
    assert (status, out) == (2, "")
    assert cause in err


def test_confidence_is_seeded_and_ordered(example, reserve_json):
    low, again, high = (reserve_json(example, "--confidence", level)["total"] for level in (0.75, 0.75, 0.95))
    assert low == again
    assert low["reserve"] < low["reserve_at_confidence"] < low["cvar"] < high["cvar"]
    assert low["margin"] == pytest.approx(low["reserve_at_confidence"] - low["reserve"])
    assert reserve_json(example, "--confidence", 0.75, "--seed", 1)["total"]["margin"] != low["margin"]


def test_calibrated_total_stands_beside_the_textbook_ones(example, reserve_json):
    answer = reserve_json(example, "--confidence", 0.95, "--lob", "wkcomp")
    total, record = answer["total"], {row["method"]: row for row in answer["track_record"]}
    calibration = load_calibration()
    place = calibration.levels.index(0.95)
    assert record["mack"]["margin"] == pytest.approx(1.644854 * total["mack_se"])
    assert record["bootstrap"]["reserve"] == total["reserve_at_confidence"]
    assert total["calibrated_reserve"] == pytest.approx(
        total["reserve"] + calibration.multiples[place] * total["mack_se"]
    )
    assert record["calibrated"]["coverage"] == calibration.records["wkcomp"]["coverage"]["calibrated"][-1]
    assert answer["warnings"] == []


@pytest.mark.parametrize(
    ("flags", "warning", "given"),
    [
        (["--measure", "incurred"], "these are incurred", False),
        (["--confidence", 0.995], "past errors reach only to", False),
        (["--tail", 1.05], "your own selection", True),
        (["--lob", "medmal"], "rests on only", True),
    ],
)
def test_calibration_says_where_it_does_not_apply(example, reserve_json, flags, warning, given):
    answer = reserve_json(example, "--confidence", 0.95, "--lob", "wkcomp", *flags)
    assert warning in " ".join(answer["warnings"])
    assert ("calibrated_reserve" in answer["total"]) == given


def test_example_does_not_overwrite(book, command):
    before = book.read_text()
    status, _, err = command("example", book)
    assert (status, book.read_text()) == (2, before)
    assert "already exists" in err


@pytest.mark.parametrize("form", ["table", "json"])
def test_a_csv_is_reserved_without_the_slow_imports(example, form):
    script = (
        "import sys; from rlcvar.cli import main; assert main(sys.argv[1:]) == 0;"
        "print({'pandas', 'scipy', 'matplotlib', 'pydantic', 'chainladder', 'openpyxl'} & set(sys.modules))"
    )
    flags = ["reserve", example, "--confidence", "0.9", "--lob", "wkcomp", "--format", form]
    done = subprocess.run([sys.executable, "-c", script, *flags], capture_output=True, text=True, check=True)
    assert done.stdout.endswith("set()\n")


@pytest.mark.parametrize(
    ("name", "flags", "reserve", "error"),
    [
        ("long.csv", [], 44_796.17, 2_281.60),
        ("long.csv", ["--measure", "incurred"], -1_369.81, 670.61),
        ("incremental.csv", ["--incremental"], 44_796.17, 2_281.60),
    ],
)
def test_reference_book(reference, reserve_json, name, flags, reserve, error):
    total = reserve_json(reference(f"triangles/{name}"), *flags)["total"]
    assert (total["reserve"], total["mack_se"]) == pytest.approx((reserve, error), abs=0.005)
