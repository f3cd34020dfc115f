"""Bornhuetter-Ferguson and Benktander, on the actuary's loss ratios or on Cape Cod's."""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.shared.result import Bars, Result, Table, column, money
from rlcvar.commands.shared.triangle_checks import listing, origins_where
from rlcvar.errors import RlcvarError
from rlcvar.reserving.expected_loss import cape_cod_loss_ratios, expected_loss_ultimates, usable_origins
from rlcvar.reserving.projection import Projection
from rlcvar.triangle import Triangle

PLAUSIBLE = 0.05, 5
"""A Cape Cod loss ratio outside these suggests that premium and claims are in different units."""


def require_premium(triangle: Triangle, flag: str) -> None:
    if triangle.without_premium:
        raise RlcvarError(f"{flag} needs premium, and there is none for {listing(triangle.without_premium)}")
    if triangle.premium is None or not (triangle.premium > 0).any():
        raise RlcvarError(
            f"{flag} needs premium, and none was recognised, or none is positive. Add a premium column, "
            "or name it with --column premium=HEADING."
        )


def given_loss_ratios(triangle: Triangle, given: tuple[float, ...]) -> Floats:
    require_premium(triangle, "--loss-ratio")
    if len(given) not in (1, count := len(triangle.origins)):
        raise RlcvarError(
            f"--loss-ratio has {len(given)} entries. Give one, or one for each of the {count} origins from "
            f"{triangle.origins[0]} to {triangle.origins[-1]}."
        )
    return np.broadcast_to(given, count).astype(float)


def check_premium_unit(triangle: Triangle, projection: Projection, given: Floats, flag: str) -> None:
    """Cape Cod is the same in any unit of premium, but a given loss ratio is not."""
    if triangle.premium_doubt and triangle.premium is not None:
        found = cape_cod_loss_ratios(projection.latest, triangle.premium, projection.cdf)[0]
        if found > 0 and not 1 / 300 < found / (np.nanmean(given) or found) < 30:
            raise RlcvarError(f"{flag} cannot be applied to the premium: {triangle.premium_doubt}.")


def trend_per_origin(triangle: Triangle, yearly: float) -> float:
    return float((1 + yearly) ** (triangle.origin_months / 12) - 1)


def premium_methods(triangle: Triangle, projection: Projection, options: ReserveOptions) -> Result:
    for name in ("loss_ratio", "trend", "decay", "benktander"):
        if getattr(options, name) is not None and getattr(options, name) is not False:
            require_premium(triangle, f"--{name.replace('_', '-')}")
    premium, latest, cdf = triangle.premium, projection.latest, projection.cdf
    if premium is None:
        return Result()
    if not (premium > 0).any():
        return Result(warnings=("No premium is positive, so there is no Bornhuetter-Ferguson.",))
    usable = usable_origins(latest, premium, cdf)
    if not (premium[usable] > 0).any():
        return Result(warnings=("There is no Bornhuetter-Ferguson, as no usable factor is positive.",))

    warnings = []
    if not usable.all():
        warnings.append(
            "Bornhuetter-Ferguson needs a positive premium and factor to ultimate. It is blank without them "
            f"({origins_where(triangle, ~usable)}), and so is its total."
        )
    trend, decay = options.trend or 0.0, 1.0 if options.decay is None else options.decay
    if options.loss_ratio is not None:
        ratios, source = given_loss_ratios(triangle, options.loss_ratio), "as given"
        check_premium_unit(triangle, projection, ratios, "--loss-ratio")
    else:
        ratios = cape_cod_loss_ratios(latest, premium, cdf, trend_per_origin(triangle, trend), decay)
        source = f"by Cape Cod, with a trend of {trend:.1%} a year and a decay of {decay:g}"
        if not PLAUSIBLE[0] <= (middle := np.nanmedian(ratios)) <= PLAUSIBLE[1]:
            warnings.append(
                f"The Cape Cod loss ratio is {middle:.2%}. Are premium and claims in the same unit?"
            )
    single = float(ratios[0]) if np.allclose(ratios, ratios[0], rtol=1e-12, atol=0) else None

    ultimate, repeated = expected_loss_ultimates(latest, premium, cdf, ratios)
    reserves = {"Chain ladder": projection.reserve, "Bornhuetter-\nFerguson": ultimate - latest}
    columns = [
        column("origin", "Origin", "text", triangle.origins),
        column("premium", "Premium", "money", premium, premium.sum()),
        column("bf_ultimate", "Ultimate", "money", ultimate, ultimate.sum()),
        column("bf_reserve", "Reserve", "money", ultimate - latest, (ultimate - latest).sum()),
    ]
    if single is None:
        columns.append(column("expected_loss_ratio", "Expected loss ratio", "share", ratios))
    answer = f"Bornhuetter-Ferguson gives {money((ultimate - latest).sum())}"
    if options.benktander:
        reserves["Benktander"] = reserve = repeated - latest
        columns.append(
            column("benktander_ultimate", "Benktander ultimate", "money", repeated, repeated.sum())
        )
        columns.append(column("benktander_reserve", "Its reserve", "money", reserve, reserve.sum()))
        answer += f", and Benktander {money(reserve.sum())}"
    note = (
        f"The expected loss ratios are {source}."
        if single is None
        else f"The expected loss ratio is {single:.1%}, {source}."
    )
    return Result(
        tables=(Table("origins", "Bornhuetter-Ferguson", tuple(columns), (note,)),),
        warnings=tuple(warnings),
        basis={"loss_ratio": single},
        plots=(Bars("Reserve by method", triangle.origins, reserves),),
        answer=() if np.isnan(ultimate).any() else (f"{answer}.",),
    )
