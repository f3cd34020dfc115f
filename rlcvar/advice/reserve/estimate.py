"""The reserve of one triangle: chain ladder, Mack and Bornhuetter-Ferguson."""

from dataclasses import replace
from typing import Any

import numpy as np

from rlcvar.advice.reserve.confidence import at_confidence
from rlcvar.advice.reserve.options import ReserveOptions
from rlcvar.advice.result import Bars, Grid, Result, Table, column, money
from rlcvar.advice.triangle_checks import listing, origins_where, triangle_checks
from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import read_triangle
from rlcvar.reserving.chain_ladder import (
    bornhuetter_ferguson,
    cape_cod_loss_ratio,
    development_pairs,
    to_ultimate,
)
from rlcvar.reserving.mack import mack_sigma, standard_errors
from rlcvar.reserving.projection import Projection, project
from rlcvar.triangle import Triangle


def read_and_reserve(source: Any, reading: ReadOptions, options: ReserveOptions) -> Result:
    # Asking for one measure keeps a fault in the other from mattering.
    triangle = read_triangle(source, replace(reading, measure=reading.measure or "paid"))
    return estimate_reserve(triangle, reading.measure, options)


def estimate_reserve(triangle: Triangle, measure: str | None, options: ReserveOptions) -> Result:
    measure, cumulative = _pick(triangle, measure)
    try:
        with np.errstate(over="raise"):
            projection = project(cumulative, _own_ratios(triangle, options), options.last, options.tail)
            _check_steps_are_seen(triangle, projection, options)
            result = _chain_ladder(triangle, measure, projection)
            result += _bornhuetter_ferguson(triangle, projection, options.loss_ratio)
            if options.confidence is not None:
                result += at_confidence(triangle, measure, projection, options.confidence, options)
            return result + Result(tables=(_factors(triangle, projection),))
    except FloatingPointError as error:
        raise RlcvarError("the projected amounts overflow: check the amounts and the link ratios") from error


def _pick(triangle: Triangle, wanted: str | None) -> tuple[str, Floats]:
    if "amount" in triangle.amounts:
        return wanted or "amount", triangle.amounts["amount"]
    measure = wanted or ("paid" if "paid" in triangle.amounts else "incurred")
    if measure not in triangle.amounts:
        found = next(iter(triangle.amounts))
        raise RlcvarError(f"there are no {measure} amounts, only {found}: use --measure {found}")
    return measure, triangle.amounts[measure]


def _own_ratios(triangle: Triangle, options: ReserveOptions) -> Floats | None:
    if options.link_ratios is None:
        return None
    steps = len(triangle.ages) - 1
    if len(options.link_ratios) != steps:
        raise RlcvarError(
            f"--link-ratios has {len(options.link_ratios)} entries, and the triangle has {steps} steps "
            f"from age {triangle.ages[0]} to {triangle.ages[-1]}. Leave an entry empty to keep its average; "
            "the tail factor goes in --tail."
        )
    return np.array(options.link_ratios, dtype=float)


def _check_steps_are_seen(triangle: Triangle, projection: Projection, options: ReserveOptions) -> None:
    """A step that lies ahead of an origin needs a link ratio, from the data or from the user."""
    unseen = np.count_nonzero(~np.isnan(development_pairs(projection.cumulative)[0]), axis=0) == 0
    own = _own_ratios(triangle, options)
    needed = unseen & (np.arange(len(unseen)) >= projection.age.min())
    if len(lacking := np.flatnonzero(needed if own is None else needed & np.isnan(own))):
        steps = listing([f"{triangle.ages[step]} to {triangle.ages[step + 1]}" for step in lacking])
        raise RlcvarError(
            f"no origin is seen at both ages of some steps ({steps}), so they have no link ratio. "
            f"Give your own with --link-ratios, which takes {len(unseen)} entries."
        )


def _chain_ladder(triangle: Triangle, measure: str, projection: Projection) -> Result:
    errors, total_error = standard_errors(projection)
    latest, ultimate, reserve = projection.latest, projection.ultimate, projection.reserve
    notes, warnings = [], [*triangle.warnings, *triangle_checks(triangle, projection)]
    if measure == "paid" and reserve.sum() < 0 < latest.sum():
        warnings.append(
            "The reserve is negative, as the paid amounts fall with age. Check that they are paid."
        )
    if measure == "incurred":
        notes.append("On incurred amounts the reserve is IBNR: case reserves come on top of it.")
    elif measure == "amount":
        notes.append(
            "The reserve is ultimate less latest. If the amounts are incurred, add the case reserves."
        )
    table = Table(
        "origins",
        "Chain ladder",
        (
            column("origin", "Origin", "text", triangle.origins),
            column("age", "Age", "text", [triangle.ages[age] for age in projection.age]),
            column("latest", "Latest", "money", latest, latest.sum()),
            column("cdf", "To ultimate", "ratio", projection.cdf),
            column("ultimate", "Ultimate", "money", ultimate, ultimate.sum()),
            column("reserve", "Reserve", "money", reserve, reserve.sum()),
            column("mack_se", "Mack s.e.", "money", errors, total_error),
        ),
        tuple(notes),
    )
    ages, completed = triangle.ages, projection.completed
    if projection.tail != 1:
        ages, completed = (*ages, "Ultimate"), np.column_stack([completed, ultimate])
    return Result(
        "Reserve" if measure == "amount" else f"Reserve on {measure} amounts",
        (table,),
        triangle.reading,
        tuple(warnings),
        {
            "measure": measure,
            "last": projection.last and int(projection.last),
            "tail": float(projection.tail),
        },
        Grid("Completed triangle", triangle.origins, ages, completed.tolist(), (projection.age + 1).tolist()),
        (Bars("Latest and ultimate", triangle.origins, {"Latest": latest, "Ultimate": ultimate}),),
        (f"The chain-ladder reserve is {money(reserve.sum())}.",),
    )


def _factors(triangle: Triangle, projection: Projection) -> Table:
    span = "all origins" if projection.last is None else f"each step's last {projection.last} origins"
    notes = [f"Averages are weighted by volume, over {span}."]
    if (projection.ratios != projection.averages).any():
        notes.append("Your own link ratios move the projection. Sigma is still measured about the averages.")
    if projection.last == 1:
        notes.append("One origin shows no scatter, so sigma is measured on all of them.")
    if projection.tail == 1:
        notes.append(f"Nothing develops after age {triangle.ages[-1]}, unless you give a --tail.")
    else:
        notes.append("The tail factor is taken as certain: it only scales Mack's standard error.")
    return Table(
        "link_ratios",
        "Link ratios",
        (
            column("from_age", "From", "text", triangle.ages),
            column("to_age", "To", "text", [*triangle.ages[1:], "ultimate"]),
            column("average", "Average", "ratio", [*projection.averages, None]),
            column("link_ratio", "Used", "ratio", [*projection.ratios, projection.tail]),
            column("cdf", "To ultimate", "ratio", to_ultimate(projection.ratios, projection.tail)),
            column("sigma", "Sigma", "ratio", [*mack_sigma(projection).sigma, None]),
        ),
        tuple(notes),
    )


def _bornhuetter_ferguson(triangle: Triangle, projection: Projection, given: float | None) -> Result:
    premium, latest, cdf = triangle.premium, projection.latest, projection.cdf
    if premium is None or not (premium > 0).any():
        if given is not None:
            raise RlcvarError("--loss-ratio needs premium, and there is none: add a premium column")
        unused = () if premium is None else ("No premium is positive, so there is no Bornhuetter-Ferguson.",)
        return Result(warnings=unused)

    # An origin with neither premium nor claims was not written, which is no gap in the data.
    usable = ((premium > 0) | ((premium == 0) & (latest == 0))) & (cdf > 0)
    if not (premium[usable] > 0).any():
        return Result(warnings=("There is no Bornhuetter-Ferguson, as no usable factor is positive.",))
    known = latest[usable], premium[usable], cdf[usable]
    loss_ratio = cape_cod_loss_ratio(*known) if given is None else float(given)
    ultimate = np.full(len(latest), np.nan)
    ultimate[usable] = bornhuetter_ferguson(*known, loss_ratio)

    warnings = []
    if not usable.all():
        warnings.append(
            "Bornhuetter-Ferguson needs a positive premium and factor to ultimate. It is blank without them "
            f"({origins_where(triangle, ~usable)}), and so is its total."
        )
    if given is None and not 0.05 <= loss_ratio <= 5:
        warnings.append(
            f"The Cape Cod loss ratio is {loss_ratio:.2%}. Are premium and claims in the same unit?"
        )
    table = Table(
        "origins",
        "Bornhuetter-Ferguson",
        (
            column("origin", "Origin", "text", triangle.origins),
            column("premium", "Premium", "money", premium, premium.sum()),
            column("bf_ultimate", "Ultimate", "money", ultimate, ultimate.sum()),
            column("bf_reserve", "Reserve", "money", ultimate - latest, (ultimate - latest).sum()),
        ),
        (f"The expected loss ratio is {loss_ratio:.1%}, {'by Cape Cod' if given is None else 'as given'}.",),
    )
    reserves = {"Chain ladder": projection.reserve, "Bornhuetter-\nFerguson": ultimate - latest}
    plot = Bars("Reserve by method", triangle.origins, reserves)
    return Result(tables=(table,), warnings=tuple(warnings), basis={"loss_ratio": loss_ratio}, plots=(plot,))
