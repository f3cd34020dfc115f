import re
import unicodedata
from pathlib import Path

import pytest

import rlcvar
from tests.commands.books import LINES, MARKUP, lines


@pytest.fixture
def choices(tmp_path):
    def write(text, encoding="utf-8"):
        (path := tmp_path / "choices.yaml").write_bytes(text.encode(encoding))
        return path

    return write


def origins(book, **chosen):
    plain = {"method": "paid_chain_ladder", "paid": {"tail": 1}}
    frame = rlcvar.review(book, choices={"defaults": plain, "segments": {"All": chosen}})
    return frame.attrs["details"]["All"]["origins"]


@pytest.mark.parametrize(
    ("chosen", "ultimates"),
    [
        ({}, [242, 198, 110]),
        ({"paid": {"tail": 1.5}}, [363, 297, 165]),
        ({"paid": {"exclude": ["2024:1"]}}, [242, 198, 121]),
        ({"paid": {"last": 1}}, [242, 198, 99]),
        ({"paid": {"link_ratios": {2: 1.2}}}, [242, 216, 120]),
        ({"method": "incurred_chain_ladder"}, [243, 171, 82.8]),
        ({"method": {"paid_chain_ladder": 3, "incurred_chain_ladder": 1}}, [242.25, 191.25, 103.2]),
        ({"method": "paid_bf", "loss_ratio": "50%"}, [242, 195, 110]),
        ({"origins": {2024: {"ultimate": 250, "reason": "A large claim."}}}, [242, 250, 110]),
        ({"origins": {2024: {"ultimate": 170, "recoveries": True, "reason": "Salvage."}}}, [242, 170, 110]),
        ({"paid": {"tail": None, "last": None}, "method": " Paid_Chain_Ladder"}, [242, 198, 110]),
        ({"origins": {2025: {"method": "incurred_chain_ladder", "reason": "Slow."}}}, [242, 198, 82.8]),
    ],
)
def test_each_choice(book, chosen, ultimates):
    assert [row["ultimate"] for row in origins(book, **chosen)] == pytest.approx(ultimates)


def test_the_effect_of_choices_and_their_reasons_are_shown(book, choices, command, review_json):
    path = choices("version: 1\nsegments: {All: {origins: {2023: {ultimate: 250, reason: One reopened.}}}}")
    total = review_json(book, "--choices", path)["total"]
    assert total["default_reserve"] == review_json(book)["total"]["reserve"]
    assert total["effect_of_choices"] == pytest.approx(
        250 - review_json(book)["details"]["All"]["origins"][0]["ultimate"]
    )
    assert (
        "All: The actuary's reason for 2023: One reopened." in command("review", book, "--choices", path)[1]
    )


def test_the_starter_changes_nothing_and_is_never_overwritten(command, review_json, tmp_path):
    lines([*MARKUP[1:], "NO"]).to_csv(book := tmp_path / "book.csv", index=False)
    (curve := tmp_path / "curve.csv").write_text("term,rate\n1,2%\n10,4%\n")
    (tmp_path / "kept").mkdir()
    first = review_json(book, "--discount", curve, "--write-choices", path := tmp_path / "kept/choices.yaml")
    assert "discount: ../curve.csv" in path.read_text() and '"NO":' in path.read_text()
    assert review_json(book, "--choices", path)["total"] == first["total"]
    status, _, err = command("review", book, "--write-choices", path)
    assert status == 2 and "never overwritten" in err


def test_the_manuals_example(choices, review_json):
    manual = (Path(__file__).parents[2] / "docs" / "review.md").read_text("utf-8")
    found = review_json(LINES, "--choices", choices(re.search("```yaml\n(.*?)```", manual, re.DOTALL)[1]))
    assert not found["missing"] and found["total"]["effect_of_choices"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_exclusion_is_no_number_in_base_sixty(book, choices, review_json, encoding):
    path = choices("version: 1\r\ndefaults:\r\n  paid: {exclude: [2024:1], tail: 1}\r\n", encoding)
    assert review_json(book, "--choices", path)["total"]["paid_chain_ladder"] == pytest.approx(89)


@pytest.mark.parametrize("scale", [1000, 0.001])
def test_a_loss_ratio_is_not_applied_to_premium_in_another_unit(scale):
    rows = lines().query("line == 'Commercial auto'").eval("premium = premium * @scale")
    with pytest.raises(rlcvar.RlcvarError, match="loss_ratio cannot be applied"):
        rlcvar.review(rows, choices={"defaults": {"loss_ratio": 0.7}})
    with pytest.raises(rlcvar.RlcvarError, match="--loss-ratio cannot be applied"):
        rlcvar.reserve(rows, loss_ratio=0.7)


def test_a_flag_takes_the_place_of_a_key(book, choices, review_json):
    found = review_json(book, "--choices", choices("version: 1\nconfidence: 80%"), "--confidence", "0.9")
    assert "risk adjustment at 90%" in " ".join(found["answer"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("discount: 3%", "needs a line 'version: 1'"),
        ("version: 2", "format 2"),
        ("version: 1\nconfidense: 0.8", "confidense"),
        ("version: 1\nconfidence: 75", "confidence is a fraction"),
        ("version: 1\ndefaults: [", "line 2 is not valid YAML"),
        ("version:\N{NO-BREAK SPACE}1\ndiscount: 3%", "no-break space"),
        ("version: 1\nunit: dollars\nunit: millions", "line 3 comes twice"),
        ("version: 1\nsegments: {Al: {trend: 0}}", "Is it 'All'?"),
        ("version: 1\ndefaults: {method: paid}", "'paid' is no method"),
        ("version: 1\ndefaults: {origins: {2024: {ultimate: 9}}}", "an override needs a reason"),
        ("version: 1\ndefaults: {origins: {2024: {ultimate: nan, reason: x}}}", "finite"),
        ("version: 1\ndefaults: {origins: {2042: {ultimate: 9, reason: x}}}", "names origin 2042"),
        ("version: 1\ndefaults: {paid: {tail: steep}}", "paid.tail is a factor"),
        ("version: 1\ndefaults: {incurred: {exclude: [2025:1]}}", "2025 has no link ratio"),
    ],
)
def test_bad_choices_are_refused_with_their_place(book, choices, command, tmp_path, text, cause):
    status, _, err = command("review", book, "--choices", choices(text), "--output", tmp_path / "out.html")
    assert status == 2 and cause in err and not (tmp_path / "out.html").exists()


AUTO = "version: 1\nsegments:\n  Commercial auto:\n    "


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("origins: {2021: {ultimate: 23,500, reason: x}}", "line 4: '500' has no value.* without commas"),
        ("paid: {tail: 1,05}", "line 4: '05' has no value"),
        ("paid: {link_ratios: {1: 2,1}}", "line 4: '1' has no value"),
        ("loss_ratio: {2025: 72,5%}", "line 4: '5%' has no value"),
        ("origins: {2021: {ultimate: 23500, reason: One claim, paid}}", "'paid' has no value.* in quotes"),
        ("paid:\n      tail: 1,05", "line 5: 1,05 is unclear"),
        ("paid:\n      tail:", "line 5: 'tail' has no value. Give it one"),
        ("origins:\n      2021:", "line 5: '2021' has no value"),
        ("trend: 0\n    tial: null", "line 5: .* unknown setting 'tial'"),
        ("reason: Claim #4711 was settled.", "line 4: the reason would end at its #"),
        ("paid:\n      average: simpel", "line 5: .*paid.average is volume or simple"),
        ("incurred: {last: 0}", "line 4: .*incurred.last is a whole number"),
        ("paid: {tail: 105%}", "line 4: .*paid.tail is a factor"),
        ("paid: {exclude: [highest]}", "line 4: .*takes high, low or ORIGIN:AGE"),
        ("method: [[paid_bf]]", "line 4: .* is no method"),
        ("paid: {tail_se: 0.1}", "'Commercial auto', paid.tail_se .* add paid.tail"),
        ("origins: {2042: {ultimate: 9, reason: x}}", "'Commercial auto', origins names origin 2042"),
        ("loss_ratio: {2042: 70%}", "loss_ratio names origin 2042"),
        ("paid: {exclude: [2042:1]}", "paid.exclude names origin 2042"),
        ("paid: {exclude: [2020:17]}", "paid.exclude names age 17"),
        ("paid: {exclude: [2025:1]}", "2025 has no link ratio"),
        ("paid: {link_ratios: {17: 1.1}}", "names age 17"),
        ("origins: {2021: {ultimate: 23, reason: x}}", "ultimate is 23, and .* already paid.*recoveries"),
    ],
)
def test_a_wrong_choice_for_one_of_several_segments_ends_the_review(choices, command, text, cause):
    status, out, err = command("review", LINES, "--choices", choices(AUTO + text))
    assert (status, out) == (2, "") and re.search(f"choices.yaml.*{cause}", err), err


def test_a_wrong_default_ends_the_review_though_other_segments_bear_it():
    rows = lines().query("line != 'Commercial auto' or accident_year > 2016")
    with pytest.raises(rlcvar.RlcvarError, match="'Commercial auto', loss_ratio names origin 2016"):
        rlcvar.review(rows, choices={"defaults": {"loss_ratio": {2016: 0.7}}})


def test_a_segment_whose_data_cannot_bear_a_default_is_missing_unless_strict(choices, command, tmp_path):
    rows = lines()
    rows.loc[rows["line"] == "Commercial auto", "premium"] = 0
    rows.to_csv(book := tmp_path / "book.csv", index=False)
    page, path = tmp_path / "page.json", choices("version: 1\ndefaults: {method: paid_bf}")
    status, _, err = command("review", book, "--choices", path, "--strict", "--output", page)
    assert status == 2 and "1 of 3 segments" in err and "'Commercial auto'" in err and not page.exists()
    status, _, err = command("review", book, "--choices", path)
    assert status == 0 and "Missing from the total: Commercial auto" in err
    with pytest.raises(rlcvar.RlcvarError, match="1 of 3 segments"):
        rlcvar.review(book, choices=path, strict=True)
    assert command("review", book, "--choices", choices(AUTO + "method: paid_bf"))[0] == 2
    assert command("review", book, "--strict")[0] == 0


def test_quoted_text_and_empty_sections_are_read_whole(choices, review_json):
    text = 'paid:\n    origins: {2021: {ultimate: 23500, reason: "Claim #7, settled"}}\n  Other liability:'
    found = review_json(LINES, "--choices", choices(AUTO + text))
    assert "The actuary's reason for 2021: Claim #7, settled" in found["details"]["Commercial auto"]["notes"]


def test_an_ultimate_below_paid_is_called_a_recovery(book):
    own = {2024: {"ultimate": 170, "recoveries": True, "reason": "Salvage."}}
    frame = rlcvar.review(book, incurred_is="case", choices={"defaults": {"origins": own}})
    assert any("recoveries of 10.00" in text for text in frame.attrs["details"]["All"]["findings"])


@pytest.mark.parametrize(("in_data", "in_choices"), [("NFC", "NFD"), ("NFD", "NFC")])
def test_a_name_matches_however_its_accents_are_stored(command, tmp_path, in_data, in_choices):
    data, chosen = (unicodedata.normalize(form, "Dégâts") for form in (in_data, in_choices))
    lines([chosen, "B", "C"]).to_csv(book := tmp_path / "book.csv", index=False)
    assert command("review", book, "--output", tmp_path / "earlier.json")[0] == 0
    own = {chosen: {"method": "paid_chain_ladder"}}
    frame = rlcvar.review(
        lines([data, "B", "C"]), choices={"segments": own}, previous=tmp_path / "earlier.json"
    )
    assert frame.iloc[0]["reserve"] == pytest.approx(frame.iloc[0]["paid_chain_ladder"])
    assert len(frame.attrs["movement"]) == 3
    with pytest.raises(rlcvar.RlcvarError, match="twice"):
        rlcvar.review(book, choices={"segments": own | {data: {"trend": 0}}})


def test_an_override_is_measured_from_the_segments_own_method(book):
    own = {"method": "paid_chain_ladder", "paid": {"tail": 1}}
    own["origins"] = {2025: {"ultimate": 130, "reason": "A large claim."}}
    frame = rlcvar.review(book, incurred_is="case", choices={"defaults": own})
    assert "Overrides (2025) change the reserve by 20.00." in frame.attrs["details"]["All"]["findings"]
