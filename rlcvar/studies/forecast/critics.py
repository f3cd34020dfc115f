"""Which run-off critics the workflow trains, and with which settings.

A critic is named after its valuation year, alone or with what sets it apart: `2007`, `2007-fold1`,
`2007-older`, `2007-finished_only`. The one that `forecast.model` asks for, if it is not `2007`, is `own`.
Those of a valuation year alone, and `own`, are also joined with the mix's networks in a forecaster.
"""

from pathlib import Path
from typing import Any

from rlcvar.data import cas
from rlcvar.pipeline.settings import Study

VALUATIONS = [edition.years[-1] for edition in cas.EDITIONS.values()]
OWN = "own"


def model_critic(study: Study) -> str:
    model = study.forecast.model
    return OWN if model.books or model.valuation_year != VALUATIONS[-1] else str(VALUATIONS[-1])


def adjusted(study: Study) -> dict[str, dict[str, float]]:
    """The variants that need no training of their own, each with its adjustments."""
    usual = study.forecast.critic
    return {
        name: settings.adjustments()
        for name, settings in study.forecast.variant_settings().items()
        if settings == usual.model_copy(update=settings.adjustments())
    }


def variants(study: Study, valuation: int) -> dict[str, str]:
    """The critics that are trained for the ablation, each with its name in the table."""
    trained = [name for name in study.forecast.variant_settings() if name not in adjusted(study)]
    named = {f"{valuation}-{name}": name for name in trained}
    named |= {f"{valuation}-fold{fold}": "unseen_insurers" for fold in range(study.validation.folds)}
    return named | ({f"{valuation}-older": "unseen_decade"} if valuation > VALUATIONS[0] else {})


def every_critic(study: Study) -> list[str]:
    return [OWN, *(name for year in VALUATIONS for name in (str(year), *variants(study, year)))]


def compared(study: Study, valuation: int) -> list[tuple[str, str]]:
    """Each name in the ablation's table, with a critic's file. Variants are trained with the first seed."""
    seeds = sorted(study.seeds)
    return [
        ("forecast", f"results/forecast/{valuation}/critic.npz"),
        *((f"seed{seed}", f"results/forecast/{valuation}/seed{seed}.npz") for seed in seeds),
        *((name, f"results/forecast/{valuation}/seed{seeds[0]}.npz") for name in adjusted(study)),
        *(
            (name, f"results/forecast/{critic}/seed{seeds[0]}.npz")
            for critic, name in variants(study, valuation).items()
        ),
    ]


def lines(study: Study) -> list[str]:
    return [lob for lob in cas.LINES if lob in study.forecast.lobs]


def cell_files(study: Study, critic: str = "") -> list[str]:
    own = sorted(study.forecast.model.books) if critic == OWN else []
    return [f"results/data/{lob}/cells.parquet" for lob in (*lines(study), *own)]


def network_files(study: Study, critic: str) -> list[str]:
    """The mix's networks that go with a critic. The older valuation has one seed, to spare the time."""
    seeds = sorted(study.seeds)[: 1 if critic == str(VALUATIONS[0]) else None]
    return [f"results/forecast/{critic}/mix{seed}.npz" for seed in seeds]


def outside_file(study: Study) -> list[str]:
    return [str(Path(study.forecast.outside).expanduser())] if study.forecast.outside else []


def training(study: Study, critic: str, seed: int) -> dict[str, Any]:
    forecast = study.forecast
    job = {"lobs": lines(study), "settings": forecast.critic, "seed": seed}
    if critic == OWN:
        return job | {"valuation": forecast.model.valuation_year, "own_books": forecast.model.books}
    year, _, variant = critic.partition("-")
    job["valuation"] = int(year)
    if settings := forecast.variant_settings().get(variant):
        return job | {"settings": settings}
    if variant == "older":
        return job | {"last_origin": VALUATIONS[0]}
    return job | ({"held_out": (int(variant.removeprefix("fold")), study.validation)} if variant else {})
