import base64
import csv
import io
import json
import os
import re
from xml.etree import ElementTree

import openpyxl
import pytest

from rlcvar.commands.shared.output import FORMATS, Destination, deliver
from rlcvar.commands.shared.result import Bars, Grid, Result, Table, column

LABELS = ("=1+1", "<b>", "@SUM(A1)", "$\\oops$", "a\x1b[2Jb")


@pytest.fixture
def written(tmp_path):
    """A result with hostile labels, as a file of the given format."""
    table = Table(
        "origins",
        "Figures",
        (column("origin", "Origin", "text", LABELS), column("reserve", "Reserve", "money", [-1.5] * 5, -7.5)),
    )
    grid = Grid("Triangle", LABELS, LABELS, [[1.0] * 5] * 5, [5, 4, 3, 2, 1])
    plot = Bars("Plot", LABELS, {"Reserve": [1.0] * 5})
    result = Result("Title", (table,), LABELS, LABELS, grid=grid, plots=(plot,))

    def write(form):
        path = tmp_path / f"out.{form}"
        deliver(result, Destination(form, path))
        return path

    return write


def test_labels_stay_text_in_csv_and_amounts_stay_numbers(written):
    rows = list(csv.reader(io.StringIO(written("csv").read_text())))
    assert rows[:4] == [["origin", "reserve"], ["'=1+1", "-1.5"], ["<b>", "-1.5"], ["'@SUM(A1)", "-1.5"]]
    assert rows[-1] == ["Total", "-7.5"]


def test_labels_stay_text_in_a_workbook(written):
    book = openpyxl.load_workbook(written("xlsx"))
    assert [cell.value for cell in book["origins"][2]] == ["=1+1", -1.5]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_labels_stay_text_in_a_page_that_stands_alone(written):
    page = written("html").read_text()
    assert "&lt;b&gt;" in page and "<b>" not in page
    assert all(source.startswith("data:") for source in re.findall('(?:src|href)="([^"]*)', page))
    images = re.findall('base64,([^"]*)', page)
    assert len(images) == 2
    for image in images:
        texts = set(ElementTree.fromstring(base64.b64decode(image)).itertext())
        assert {"<b>", "$\\oops$"} <= texts


def test_labels_are_unchanged_in_json_and_cannot_steer_a_terminal(written, capsys):
    assert tuple(row["origin"] for row in json.loads(written("json").read_text())["origins"]) == LABELS
    assert "\x1b" not in written("table").read_text() + capsys.readouterr().err


def test_the_table_is_aligned(book, command):
    _, out, _ = command("reserve", book)
    assert "Origin  Age  Latest  To ultimate  Ultimate  Reserve  Mack s.e.\n" in out
    assert "2025    1     50.00       2.2000    110.00    60.00  " in out


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_says_how_the_file_was_read(book, command, reserve_json, tmp_path, form):
    expected = reserve_json(book)
    path = tmp_path / f"out.{'txt' if form == 'table' else form}"
    path.write_text("old")
    status, out, err = command("reserve", book, "--confidence", 0.75, "--output", path)
    assert (status, out) == (0, "")
    assert expected["reading"][0] in err and f"warning: {expected['warnings'][0]}" in err
    starts = {"table": b"Reserve on", "csv": b"origin,age", "xlsx": b"PK", "json": b"{", "html": b"<!doctype"}
    assert path.read_bytes().startswith(starts[form])


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_the_input_is_never_overwritten(book, command, link):
    before, path = book.read_text(), book
    if link:
        link(book, path := book.with_name("alias.csv"))
    status, _, err = command("reserve", book, "--output", path)
    assert (status, book.read_text()) == (2, before)
    assert "is the input file" in err


def test_a_failed_write_leaves_the_old_output(book, command, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    status, _, err = command("reserve", book, "--output", path)
    assert (status, path.read_text()) == (2, "old")
    assert "No space left" in err
    assert sorted(file.name for file in tmp_path.iterdir()) == ["book.csv", "out.json"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--format", "xlsx"], "add --output"),
        (["--output", "out.pdf"], "add --format"),
        (["--output", "out.xlsx", "--format", "csv"], "does not match"),
        (["--output", "absent/out.csv"], "there is no folder"),
        (["--output", ".", "--format", "csv"], "a folder or a device"),
    ],
)
def test_bad_destinations_are_refused(book, command, monkeypatch, flags, cause):
    monkeypatch.chdir(book.parent)
    status, _, err = command("reserve", book, *flags)
    assert status == 2
    assert cause in err
