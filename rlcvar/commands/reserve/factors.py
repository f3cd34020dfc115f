"""From the chosen averages, exclusions and tail to a projection, and the table of its factors."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.commands.reserve.options import EXTRAPOLATED, ReserveOptions
from rlcvar.commands.shared.part_year import share_of_year
from rlcvar.commands.shared.result import Table, column, money
from rlcvar.commands.shared.triangle_checks import listing, step_names
from rlcvar.errors import RlcvarError
from rlcvar.reserving.averages import extremes, origin_ratios, simple_average, volume_average
from rlcvar.reserving.chain_ladder import development_pairs, to_ultimate
from rlcvar.reserving.mack import mack_sigma
from rlcvar.reserving.projection import Projection, project, whole_periods
from rlcvar.reserving.tail import LONGEST_FIT, STEPS, curve_ratios, outruns_the_data, tail_uncertainty
from rlcvar.triangle import Triangle

STILL_DEVELOPING = 1.015
"""A last link ratio above this, at a yearly rate, shows that a tail is needed."""


def project_as_chosen(triangle: Triangle, cumulative: Floats, options: ReserveOptions) -> Projection:
    part, own = share_of_year(triangle), _own_ratios(triangle, options)
    excluded = _excluded(triangle, whole_periods(cumulative, part), options) if options.exclude else None
    projection = project(cumulative, own, options.last, average=options.average, excluded=excluded, part=part)
    lacking = projection.unseen_steps & projection.ahead.any(axis=0) & np.isnan(own)
    if part < 1 and lacking.size:
        lacking[-1] &= bool(projection.excluded[:, -1].any())  # the last step is otherwise seen in part
    if lacking.any():
        raise RlcvarError(
            f"no link ratio is left to average in some steps ({step_names(triangle, lacking)}): it takes an "
            "origin seen at both ages. Give your own with --link-ratios."
        )
    return _with_tail(projection, options)


def _own_ratios(triangle: Triangle, options: ReserveOptions) -> Floats:
    steps = len(triangle.ages) - 1
    if options.link_ratios is None:
        return np.full(steps, np.nan)
    if len(options.link_ratios) != steps:
        raise RlcvarError(
            f"--link-ratios has {len(options.link_ratios)} entries, and the triangle has {steps} steps "
            f"from age {triangle.ages[0]} to {triangle.ages[-1]}. Leave an entry empty to keep its average; "
            "the tail factor goes in --tail."
        )
    return np.array(options.link_ratios, dtype=float)


def _excluded(triangle: Triangle, cumulative: Floats, options: ReserveOptions) -> Bools:
    seen = ~np.isnan(development_pairs(cumulative)[0])
    excluded = np.zeros(seen.shape, dtype=bool)
    for entry in options.exclude:
        if entry in ("high", "low"):
            continue
        origin, _, age = (word.strip() for word in entry.rpartition(":"))
        if origin not in triangle.origins or age not in triangle.ages[:-1]:
            raise RlcvarError(
                f"--exclude takes high, low or ORIGIN:AGE, not {entry!r}. The origins run from "
                f"{triangle.origins[0]} to {triangle.origins[-1]}, and a link ratio starts from one of the "
                f"ages {listing(triangle.ages[:-1])}."
            )
        cell = triangle.origins.index(origin), triangle.ages.index(age)
        if not seen[cell]:
            raise RlcvarError(f"--exclude {entry}: origin {origin} has no link ratio from age {age}")
        excluded[cell] = True
    if (high := "high" in options.exclude) | (low := "low" in options.exclude):
        excluded |= extremes(origin_ratios(*development_pairs(cumulative, options.last, excluded)), high, low)
    return excluded


def _with_tail(projection: Projection, options: ReserveOptions) -> Projection:
    given = options.tail_se, options.tail_sigma
    if isinstance(options.tail, str):
        later = curve_ratios(projection.ratios, options.tail)
        if later is None or np.log(later).sum() > np.log(LONGEST_FIT):
            raise RlcvarError(
                f"--tail {options.tail} does not fit: it needs two or more link ratios above 1 that fall "
                "with age, and are more than noise. Give a factor of your own, such as --tail 1.05."
            )
        tail = float(later.prod())
    elif given == (None, None):
        return projection.with_tail(options.tail or 1.0)
    else:
        tail = options.tail or 1.0
    fitted = tail_uncertainty(projection, tail)
    if fitted is None and given != (None, None) and {None, EXTRAPOLATED} & set(given):
        raise RlcvarError(
            "the tail's uncertainty cannot be extrapolated: that needs a tail above 1, and link ratios that "
            "scatter and fall with age. Give numbers for both --tail-se and --tail-sigma."
        )
    pairs = zip(given, fitted or (0.0, 0.0), strict=True)
    return projection.with_tail(
        tail, *(found if own is None or isinstance(own, str) else own for own, found in pairs)
    )


def tail_warnings(triangle: Triangle, projection: Projection, tail: float | str | None) -> Iterator[str]:
    """`tail` is the factor or the curve that was asked for, if any."""
    if isinstance(tail, str):
        yield from curve_doubts(projection)
    if tail is not None:
        return
    steps_a_year = 12 / (triangle.step_months or 12)
    if projection.ratios.size and projection.ratios[-1] > STILL_DEVELOPING ** (1 / steps_a_year):
        yield (
            f"The last link ratio is {projection.ratios[-1]:.4f}, so claims are still developing at age "
            f"{triangle.ages[-1]} and a tail is needed. {_what_a_tail_adds(projection)}Give a --tail; "
            "--tail 1 says that there is none."
        )


def curve_doubts(projection: Projection) -> Iterator[str]:
    """For a projection whose tail is from a curve."""
    if outruns_the_data(projection.ratios, projection.tail):
        yield (
            f"The tail curve does not fit well: it gives {projection.tail:.4f}, though all the link ratios "
            f"together give only {projection.ratios.prod():.4f}. It ignores those below 1. Choose a factor."
        )


def _what_a_tail_adds(projection: Projection) -> str:
    later = curve_ratios(projection.ratios, "loglinear")
    if later is None or projection.ratios[-1] <= 1 or np.log(later).sum() > np.log(LONGEST_FIT):
        return ""
    return f"--tail loglinear would add {money(projection.ultimate.sum() * (later.prod() - 1))}. "


def factor_table(triangle: Triangle, projection: Projection, options: ReserveOptions) -> Table:
    notes = *average_notes(triangle, projection, options), tail_note(triangle, projection, options)
    return replace(factors_alone(triangle, projection, options), notes=notes)


def factors_alone(triangle: Triangle, projection: Projection, options: ReserveOptions) -> Table:
    """The table without its notes, one of which takes a fitted curve."""
    unseen = projection.unseen_steps
    averages = np.where(unseen & (projection.averages == 1), np.nan, projection.averages)
    key, heading, other = "simple_average", "Simple", simple_average
    if options.average == "simple":
        key, heading, other = "volume_average", "By volume", volume_average
    others, sigma = np.where(unseen, np.nan, other(*projection.pairs)), mack_sigma(projection).sigma
    return Table(
        "link_ratios",
        "Link ratios",
        (
            column("from_age", "From", "text", triangle.ages),
            column("to_age", "To", "text", [*triangle.ages[1:], "ultimate"]),
            column("average", "Average", "ratio", [*averages.tolist(), None]),
            column("link_ratio", "Used", "ratio", [*projection.ratios.tolist(), projection.tail]),
            column("cdf", "To ultimate", "ratio", to_ultimate(projection.ratios, projection.tail)),
            column("sigma", "Sigma", "ratio", [*sigma.tolist(), projection.tail_sigma or None]),
            column(key, heading, "ratio", [*others.tolist(), None]),
        ),
    )


def average_notes(triangle: Triangle, projection: Projection, options: ReserveOptions) -> Iterator[str]:
    span = "all origins" if projection.last is None else f"each step's last {projection.last} origins"
    if options.average == "simple":
        yield f"Averages are simple, over {span}. Sigma is still measured about the volume-weighted ones."
    else:
        yield f"Averages are weighted by volume, over {span}."
    if options.exclude:
        yield (
            f"Left out of the averages and of sigma: {', '.join(options.exclude)} "
            f"({projection.excluded.sum()} of the link ratios). That tends to narrow the standard error."
        )
    if (projection.ratios != projection.averages).any():
        yield "Your own link ratios move the projection. Sigma is still measured about the averages."
    if projection.last == 1:
        yield "One origin shows no scatter, so sigma is measured on all of them."
    if projection.part < 1 and projection.unseen_steps[-1:].any():
        yield f"The step to age {triangle.ages[-1]} is scaled up from the part of it that has been seen."


def tail_note(triangle: Triangle, projection: Projection, options: ReserveOptions) -> str:
    if options.tail is None:
        added = _what_a_tail_adds(projection)
        return f"Nothing develops after age {triangle.ages[-1]}, unless you give a --tail. {added}".strip()
    fitted = ""
    if isinstance(options.tail, str):
        fitted = f"The tail is the next {STEPS} link ratios of the {options.tail} curve. "
    if projection.tail_se or projection.tail_sigma:
        return f"{fitted}The tail factor's standard error is {projection.tail_se:.4g}, and counts in Mack's."
    return f"{fitted}The tail factor is taken as certain, unless you give --tail-se and --tail-sigma."
