"""No command loses a file, leaves one half-written or ends in a traceback when the machine fails it."""

import errno
import ntpath
import os
import shutil
import stat
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

import rlcvar
from rlcvar.commands.shared.writers.sheet_names import sheet_name
from rlcvar.resources import PACKAGE
from tests.commands.books import lines
from tests.programs import recalculate

MODEL = "--unit thousands --lob wkcomp --incurred-is booked"
# A command with {} for the input that the output must not replace, and that input.
READS = [
    ("reserve {}", "in.csv"),
    ("reserve in.csv --discount={}", "curve.csv"),
    (f"forecast {{}} {MODEL}", "in.csv"),
    (f"forecast in.csv {MODEL} --model={{}}", "model.npz"),
    (f"recommend {{}} {MODEL}", "in.csv"),
    ("recommend in.csv --unit thousands --policy={}", "agent/policy.npz"),
    ("review {}", "in.csv"),
    ("review in.csv {}", "other.csv"),
    ("review in.csv --discount={}", "curve.csv"),
    ("review in.csv --choices={}", "choices.yaml"),
    ("review in.csv --previous={}", "q4.json"),
]


@pytest.fixture
def home(tmp_path, monkeypatch):
    """The home folder, which is also the current one, with a file of each kind."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "agent").mkdir()
    samples = Path(__file__).parents[1] / "formats" / "version1"
    for name, source in {
        "in.csv": PACKAGE / "shipped" / "example.csv",
        "other.csv": PACKAGE / "shipped" / "example.csv",
        "model.npz": PACKAGE / "shipped" / "forecast.npz",
        "agent/policy.npz": PACKAGE / "shipped" / "policies" / "wkcomp.npz",
        "q4.json": samples / "review.json",
    }.items():
        shutil.copy(source, name)
    Path("curve.csv").write_text("term,rate\n1,2%\n5,3%\n")
    Path("choices.yaml").write_text("version: 1\ndiscount: ~/curve.csv\n")
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def run(line, before="", **keywords):
    """`rlcvar` in a process of its own, after the statements `before`."""
    program = f"{before}\nfrom rlcvar.cli import main\nraise SystemExit(main())"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | keywords
    return subprocess.run([sys.executable, "-c", program, *line.split()], timeout=120, text=True, **streams)


@pytest.mark.parametrize(("line", "name"), READS)
def test_no_input_is_overwritten_under_any_name(home, command, line, name):
    Path("soft").symlink_to(name)
    Path("hard").hardlink_to(name)
    Path("folder").symlink_to(home)
    before = contents(home)
    names = name, f"~/{name}", "soft", "hard", f"folder/agent/../{name}"
    for read, written in [*((each, name) for each in names), *((name, each) for each in names)]:
        form = "csv" if name.endswith(".csv") else "json"
        status, _, err = command(*line.format(read).split(), f"--output={written}", f"--format={form}")
        assert status == 2 and "is the input file" in err, (read, written)
    assert contents(home) == before


@pytest.mark.parametrize(("line", "name"), READS)
def test_every_path_may_start_from_the_home_folder(home, command, line, name):
    assert command(*line.format(f"~/{name}").split(), "--output=~/out.json")[0] == 0
    assert (home / "out.json").read_text().startswith("{")


@pytest.mark.parametrize(
    "line",
    [
        "review in.csv --choices choices.yaml --output curve.csv",
        "recommend in.csv --unit thousands --policy=~/agent --output agent/policy.npz --format json",
    ],
)
def test_an_input_that_another_names_is_not_overwritten(home, command, line):
    before = contents(home)
    status, _, err = command(*line.split())
    assert status == 2 and "is the input file" in err and contents(home) == before


def test_the_result_is_not_appended_to_the_input(home):
    before = contents(home)
    with Path("in.csv").open("a") as file:
        done = run("reserve in.csv", stdout=file)
    assert done.returncode == 2 and "goes to the input file" in done.stderr and contents(home) == before


@pytest.mark.parametrize(
    "flags",
    [
        "--write-choices new.txt --output ./agent/../new.txt",
        "--write-choices=~/new.txt --output new.txt",
        "--write-choices new.txt --output link.json",
        "--output new.txt --output link.json",
    ],
)
def test_no_output_replaces_another(home, command, flags):
    Path("link.json").symlink_to("new.txt")
    status, _, err = command("review", "in.csv", *flags.split())
    assert status == 2 and "same file" in err and not Path("new.txt").exists()


@pytest.mark.parametrize("line", ["example ~/in.csv", "review in.csv --write-choices=~/in.csv", "init"])
def test_a_file_to_start_from_replaces_nothing(home, command, line):
    Path("config.yaml").symlink_to("in.csv")
    before = contents(home)
    status, _, err = command(*line.split())
    assert status == 2 and "already exists" in err and contents(home) == before


@pytest.mark.parametrize("line", ["reserve in.csv", "review in.csv --write-choices new.yaml"])
def test_several_outputs_are_written_all_or_none(home, command, monkeypatch, line):
    def fill_up(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    Path("a.csv").write_text("old")
    Path("a.csv").chmod(0o640)
    before, room = contents(home), iter([1, 2])
    arguments = *line.split(), "--output=a.csv", "--output=b.txt", "--output=c.json", "--output=-"
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fill_up)
        status, out, err = command(*arguments)
    assert (status, out, contents(home)) == (2, "", before) and "c.json: No space left" in err
    assert command(*arguments)[0] == 0 and Path("a.csv").read_text() != "old"
    assert stat.S_IMODE(Path("a.csv").stat().st_mode) == 0o640


@pytest.mark.parametrize("line", ["reserve in.csv --output - --output a.csv", "reserve --help", "--version"])
def test_a_full_disk_under_standard_output(home, line):
    """A limit on a file's size fails a write as a full disk does."""
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))"
    Path("log").write_text("." * 3000)
    before = contents(home)
    with Path("log").open("a") as file:
        done = run(line, limit, stdout=file, env=os.environ | {"PYTHONUNBUFFERED": ""})
    assert done.returncode == 2 and contents(home) == before
    assert done.stderr == "rlcvar: error: cannot write to standard output: File too large\n"


def test_a_reader_that_has_seen_enough_does_not_cost_the_files(home):
    reader, writer = os.pipe()
    os.close(reader)
    done = run("reserve in.csv --output - --output a.csv", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "") and Path("a.csv").exists()


@pytest.mark.parametrize(
    "error", [MemoryError(), ImportError("libx.so: failed to map segment from shared object")]
)
def test_lack_of_memory(home, command, monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("rlcvar.commands.shared.writers.table.render", fail)
    status, _, err = command("reserve", "in.csv")
    assert status == 2 and "not enough memory" in err


@pytest.mark.parametrize(
    ("line", "status"),
    [("example Łódź火.csv", 0), ("example \udcff.csv", 0), ("review 火.csv --write-choices \udcff", 0)],
)
def test_a_name_that_the_console_cannot_print(home, line, status):
    shutil.copy("in.csv", "火.csv")
    done = run(line, env=os.environ | {"PYTHONIOENCODING": "ascii:strict"})
    assert done.returncode == status and "Wrote" in done.stdout + done.stderr


def test_choices_name_a_curve_on_another_drive_in_full(home, command, monkeypatch):
    monkeypatch.setattr(os.path, "relpath", lambda *_: ntpath.relpath(r"D:\curve.csv", r"C:\review"))
    assert command("review", "in.csv", "--discount=curve.csv", "--write-choices=new.yaml")[0] == 0
    assert f"discount: {home.resolve() / 'curve.csv'}\n" in Path("new.yaml").read_text()


def test_choices_find_their_curve_from_any_folder(home, review_json):
    (home / "agent" / "deep").mkdir()
    Path("link").symlink_to("agent/deep")
    first = review_json("in.csv", "--discount=~/curve.csv", "--write-choices=link/new.yaml")
    assert review_json("in.csv", "--choices=link/new.yaml")["total"] == first["total"]


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("FILTER(EU)", "FILTER (EU)"),
        ("मोटर बीमा", "मोटर बीमा"),
        ("ประกันอัคคีภัย", "ประกันอัคคีภัย"),
        ("𠮷" * 20, "𠮷" * 15),
        ("a" * 30 + "मो", "a" * 30),
        ("Straße", "Straße (2)"),
        ("history", "history (2)"),
        ("'a[1]:*?/\\'", "-a-1-"),
    ],
)
def test_sheet_names(label, name):
    assert sheet_name(label, ["STRASSE"]) == name


def test_any_name_gives_a_workbook_that_recalculates(tmp_path, command):
    names = ["FILTER(EU)", "<r>a & b</r>", "मोटर बीमा", "ประกันภัย", "𠮷" * 20, "𠮷" * 21, "mailto:a_x0041_"]
    for number, name in enumerate(names):
        rows = lines().query("line == 'Commercial auto'").assign(line=name)
        rows[["paid", "case_incurred", "premium"]] *= (
            1 + number / 7 + rows[["accident_year"]].to_numpy() % (number + 2) / 9
        )
        rows.to_csv(tmp_path / "book.csv", index=False, mode="a", header=not number)
    path = tmp_path / "out.xlsx"
    assert command("review", tmp_path / "book.csv", "--output", path)[0] == 0
    with zipfile.ZipFile(path) as archive:
        for part in archive.namelist():
            ElementTree.fromstring(archive.read(part))
    book = openpyxl.load_workbook(path)
    assert max(len(name.encode("utf-16-le")) for name in book.sheetnames) <= 62
    book.save(path)  # without the formulas' values
    recalculate([path], tmp_path / "fresh")
    rows = list(openpyxl.load_workbook(tmp_path / "fresh" / path.name, data_only=True)["Summary"].values)
    place = next(row for row in rows if row[0] == "Segment").index("Selected reserve")
    found = {row[0]: row[place] for row in rows if row[0] in names[:-1]}
    assert found == pytest.approx(rlcvar.review(tmp_path / "book.csv")["reserve"][names[:-1]].to_dict())
    assert any(str(row[0]).startswith("mailto:") for row in rows)
