"""The whole of config.yaml."""

from dataclasses import fields
from pathlib import PurePath
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
    TypeAdapter,
    model_validator,
)

from rlcvar.config.agent import Actions
from rlcvar.config.backtest import Backtest
from rlcvar.config.base import Listed, Name, Probability, Seed, Settings
from rlcvar.config.constrained import Constrained, Limit
from rlcvar.config.data import Book, Completion, Download, PathSelection, Split, Validation
from rlcvar.config.economy import Floor, Losses, Regimes
from rlcvar.config.evaluation import Bootstrap, Scoring, Tuning
from rlcvar.config.forecast import Forecast
from rlcvar.config.group import GroupStudy
from rlcvar.config.overlay import checking
from rlcvar.config.own_method import OwnMethod
from rlcvar.config.report import Claims, ColdRegime, Report, Tolerance
from rlcvar.data import cas
from rlcvar.reader.options import ReadOptions

# Changes to an agent. They are checked once they have been laid over it; see `agents`.
Changes = dict[str, Any]
Lines = list[Name] | None


class Baselines(Settings):
    capped_actions: Actions
    bootstrap: Bootstrap


class Evaluation(Scoring):
    draws: PositiveInt
    shocks: Listed[NonNegativeFloat]

    def scoring(self) -> Scoring:
        return Scoring(**{name: getattr(self, name) for name in Scoring.model_fields})


class Variants(Settings):
    lobs: Lines
    variants: list[Changes]


class Frontier(Settings):
    lobs: Lines
    appetites: Listed[PositiveFloat]
    margins: Listed[NonNegativeFloat]


class FloorChoice(Settings):
    base: NonNegativeFloat
    slope: NonNegativeFloat


class CalibrationSearch(Settings):
    lobs: Lines
    agent: Name
    alphas: Listed[Probability]
    floors: Listed[FloorChoice]
    tolerance: Tolerance
    stress_tolerance: Tolerance


class Study(Settings):
    version: Annotated[Literal["1"], BeforeValidator(str)]
    lobs: Listed[Name]
    seeds: Listed[Seed]
    compare: Annotated[Listed[Name] | None, BeforeValidator(lambda given: None if given == "all" else given)]
    limits: Listed[Limit]
    download: Download
    books: dict[Name, Book]
    split: Split
    selection: PathSelection
    completion: Completion
    validation: Validation
    regimes: Regimes
    losses: Losses
    floor: Floor
    agents: dict[Name, Changes]
    methods: dict[Name, OwnMethod]
    constrained: Constrained
    baselines: Baselines
    tuning: Tuning
    evaluation: Evaluation
    cold_regime: ColdRegime
    sensitivity: Variants
    claims: Claims
    ablation: Variants
    frontier: Frontier
    calibration: CalibrationSearch
    backtest: Backtest
    forecast: Forecast
    group: GroupStudy
    report: Report

    @model_validator(mode="before")
    @classmethod
    def _files_are_books(cls, given: Any) -> Any:
        """A file in `lobs` is short for an entry in `books`, named after it."""
        lobs, books = given.get("lobs"), given.get("books")
        well_formed = isinstance(books, dict) and all(isinstance(book, dict) for book in books.values())
        if not (well_formed and isinstance(lobs, list)):
            return given  # the fields' own checks will say what is wrong
        files = {lob: _book_name(lob) for lob in lobs if isinstance(lob, str) and PurePath(lob).suffix}
        return given | {
            "lobs": [files.get(str(lob), lob) for lob in lobs],
            "books": books | {name: {**books.get(name, {}), "file": file} for file, name in files.items()},
        }

    @model_validator(mode="after")
    def _known_lines(self) -> Self:
        if taken := set(self.books) & set(cas.LINES):
            raise ValueError(f"books: {taken.pop()!r} is the name of a CAS line; give your book another")
        for name, book in self.books.items():
            known = [field.name for field in fields(ReadOptions) if field.name != "measure"]
            if unknown := sorted(set(book.read) - set(known)):
                raise ValueError(
                    f"books.{name}.read: unknown setting {unknown[0]!r}; allowed: {', '.join(known)}"
                )
            with checking(f"books.{name}.read"):
                TypeAdapter(ReadOptions).validate_python(book.read)
        allowed = [*cas.LINES, *self.books]
        for section in ("", "sensitivity", "ablation", "frontier", "calibration", "constrained"):
            for lob in self.lines(section):
                if lob not in allowed:
                    place = f"{section}.lobs".lstrip(".")
                    raise ValueError(f"{place}: unknown line {lob!r}; allowed: {', '.join(allowed)}")
        return self

    @model_validator(mode="after")
    def _forecast_has_data(self) -> Self:
        forecast, years = self.forecast, [edition.years[-1] for edition in cas.EDITIONS.values()]
        for place, given, allowed in (
            ("lobs", forecast.lobs, cas.LINES),
            ("valuations", forecast.valuations, years),
            ("model.books", forecast.model.books, self.books),
            ("model.books", filter(None, forecast.model.books.values()), cas.LINES),
        ):
            for each in given:
                if each not in allowed:
                    known = ", ".join(map(str, allowed)) or "none, as `books` is empty"
                    raise ValueError(f"forecast.{place}: unknown {each!r}; allowed: {known}")
        return self

    def lines(self, section: str = "") -> list[str]:
        own = getattr(self, section).lobs if section else None
        return list(dict.fromkeys(self.lobs if own is None else own))


def _book_name(file: str) -> str:
    name = "".join(letter if letter.isascii() and letter.isalnum() else "_" for letter in PurePath(file).stem)
    return (name if name[0].isalpha() and name not in cas.LINES else f"book_{name}")[:60]
