"""The reserve at a level of confidence: by the bootstrap, and calibrated on past errors."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np

from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.shared.result import Cell, Histogram, Result, Table, column, money
from rlcvar.errors import RlcvarError
from rlcvar.reserving.bootstrap import (
    LEAST_VOLUME,
    LINK_RATIO,
    Simulation,
    simulate,
    wild_cells,
)
from rlcvar.reserving.calibration import SIZE, load_calibration
from rlcvar.reserving.mack import standard_errors
from rlcvar.reserving.projection import Projection
from rlcvar.reserving.risk import cvar, value_at_risk
from rlcvar.triangle import Triangle

_ABSURD = 10
"""No figure is given where the CVaR exceeds the best estimate by this many times the whole book."""
_DISAGREEMENT = 3
_FEWEST_IN_TAIL = 10
_FEW_INSURERS = 30


def at_confidence(
    triangle: Triangle, measure: str, projection: Projection, level: float, options: ReserveOptions
) -> Result:
    simulation = simulate(projection, options.seed)
    if simulation is None:
        raise RlcvarError(
            "--confidence needs a step of development that two origins have made from an amount"
        )
    totals = simulation.reserves.sum(axis=1)
    bounds, cvars = (measure_of(simulation.reserves, level, axis=0) for measure_of in (value_at_risk, cvar))
    bound, total_cvar = float(value_at_risk(totals, level)), float(cvar(totals, level))
    best = float(projection.reserve.sum())
    book = float(
        np.nanmax(np.abs(np.column_stack([projection.cumulative, projection.ultimate])), axis=1).sum()
    )
    if total_cvar - best > _ABSURD * book:
        raise RlcvarError(
            f"the triangle is too erratic for --confidence {level:g}: the bootstrap's tail is over {_ABSURD} "
            "times the whole book. Run without --confidence to see which link ratios cause that."
        )

    percent = f"{100 * level:g}%"
    table = Table(
        "origins",
        f"At {percent} confidence",
        (
            column("origin", "Origin", "text", triangle.origins),
            column("reserve_at_confidence", "Reserve", "money", bounds, bound),
            column("margin", "Margin", "money", bounds - projection.reserve, bound - best),
            column("cvar", "CVaR", "money", cvars, total_cvar),
        ),
        (
            f"From {len(totals):,} draws of the {simulation.method} bootstrap, with seed {options.seed}. The "
            f"margin is over the chain-ladder reserve, and the CVaR is the mean of the worst "
            f"{100 * (1 - level):.4g}% of draws. Origins do not add up to the total, as they diversify.",
        ),
    )
    basis = {"confidence": float(level), "seed": int(options.seed), "draws": len(totals)}
    result = Result(
        tables=(table,),
        warnings=_doubts(projection, simulation, level, book),
        basis={**basis, "bootstrap": simulation.method},
    )
    marks = {"Best estimate": best, f"At {percent}": bound, "CVaR": total_cvar}
    if options.lob is None:
        advice = "In back-tests on paid claims such bounds were exceeded too often: --lob shows by how much."
        result = replace(result, tables=(replace(table, notes=(*table.notes, advice)),))
    else:
        result, calibrated = _calibrate(result, triangle, measure, projection, bound, level, options)
        if calibrated is not None:
            marks["Calibrated"] = calibrated
    answer = f"At {percent} confidence the bootstrap's reserve is {money(bound)}"
    if "Calibrated" in marks:
        answer += f"; calibrated on real outcomes, it is {money(marks['Calibrated'])}"
    plot = Histogram("Simulated total reserve", totals, marks)
    return replace(result, plots=(plot,), answer=(f"{answer}.",))


def _doubts(projection: Projection, simulation: Simulation, level: float, book: float) -> tuple[str, ...]:
    draws = len(simulation.reserves)
    spread = simulation.reserves.sum(axis=1).std()
    doubts = []
    if simulation.held:
        doubts.append(
            f"In {simulation.held:,} of {draws:,} draws a resampled volume came near zero, and was held at "
            f"{LEAST_VOLUME:.0%} of the real one. The far tail depends on that rule."
        )
    if simulation.method == LINK_RATIO and wild_cells(projection).any():
        doubts.append("The bootstrap leaves out the link ratios that start from next to nothing.")
    if round(draws * (1 - level)) < _FEWEST_IN_TAIL:
        doubts.append(f"Fewer than {_FEWEST_IN_TAIL} draws lie beyond this level, so its figures are rough.")
    if spread > book:
        doubts.append("The simulated reserves vary by more than the whole book, so the level says little.")
    elif spread > _DISAGREEMENT * standard_errors(projection)[1] > 0:
        doubts.append(
            f"The simulated reserves vary by over {_DISAGREEMENT} times Mack's standard error. The two "
            "models disagree on this triangle, so lean on neither tail."
        )
    elif spread <= 1e-9 * book:
        doubts.append(
            "The triangle shows no scatter, so the margin is zero. The future need not follow suit."
        )
    return tuple(doubts)


def _calibrate(
    result: Result,
    triangle: Triangle,
    measure: str,
    projection: Projection,
    bootstrap: float,
    level: float,
    options: ReserveOptions,
) -> tuple[Result, float | None]:
    """Add the calibrated total and the track record, or the reason why there is none."""
    calibration, lob = load_calibration(), str(options.lob)
    if lob not in calibration.lobs:
        raise RlcvarError(f"--lob is one of {', '.join(calibration.lobs)}, not {lob!r}")
    best, error = float(projection.reserve.sum()), standard_errors(projection)[1]
    obstacles = {
        "it was learned on paid amounts, and these are incurred": measure == "incurred",
        "it was learned on paid amounts, and these fall as incurred ones do": measure == "amount"
        and best < 0,
        "it was learned on yearly triangles": not triangle.yearly,
        "it is a multiple of Mack's standard error, and there is none": not error > 0,
        f"past errors reach only to a confidence of {calibration.levels[-1]:g}": level
        > calibration.levels[-1],
    }
    for reason, applies in obstacles.items():
        if applies:
            return result + Result(warnings=(f"There is no calibrated figure: {reason}.",)), None

    multiple = calibration.multiple(level)
    calibrated = best + multiple * error
    reserves = {
        "mack": best + NormalDist().inv_cdf(level) * error,
        "bootstrap": bootstrap,
        "calibrated": calibrated,
    }
    tested, line, everyone = calibration.track_record(lob, level)
    insurers = line["calibrated"].triangles
    record = Table(
        "track_record",
        f"Total reserve at {100 * level:g}%, and how often the {100 * tested:g}% bound covered real outcomes",
        (
            column("method", "Method", "text", reserves),
            column("reserve", "Reserve", "money", reserves.values()),
            column("margin", "Margin", "money", [reserve - best for reserve in reserves.values()]),
            column("coverage", f"Covered, {lob}", "share", [line[name].coverage for name in reserves]),
            column("width", "Usual margin", "share", [line[name].width for name in reserves]),
            column(
                "coverage_all", "Covered, all lines", "share", [everyone[name].coverage for name in reserves]
            ),
        ),
        (
            f"The calibrated margin is {multiple:.2f} of Mack's standard errors, learned from all lines' "
            f"errors as known at the end of {calibration.known_at}.",
            f"The record is from what US insurers went on to pay for accident years {calibration.tested_on}: "
            f"{insurers} triangles of {lob}, {everyone['calibrated'].triangles} in all. The usual "
            "margin is the line's median, as a share of the best estimate. Another period can be worse.",
        ),
    )
    unlike = {
        "your own selection of factors": options.selects_factors,
        "a last diagonal part-way through a year": projection.part < 1,
        f"a triangle that is not {SIZE} by {SIZE}": projection.cumulative.shape != (SIZE, SIZE),
        "cells that are not positive": bool((projection.cumulative <= 0).any()),
        "amounts that may not be paid (say so with --measure paid)": measure == "amount",
    }
    warnings = []
    if differences := [name for name, applies in unlike.items() if applies]:
        warnings.append(f"The calibration and its track record do not cover {'; '.join(differences)}.")
    if insurers < _FEW_INSURERS:
        warnings.append(f"The track record of {lob} rests on only {insurers} triangles.")

    (table,) = result.tables
    total_only = column(
        "calibrated_reserve", "Calibrated", "money", [None] * len(triangle.origins), calibrated
    )
    result = replace(result, tables=(replace(table, columns=(*table.columns, total_only)),))
    basis: dict[str, Cell] = {"lob": lob, "track_record_level": tested}
    return result + Result(tables=(record,), warnings=tuple(warnings), basis=basis), calibrated
