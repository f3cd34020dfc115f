"""Laying a segment's blocks out by origin and age, and refusing a grid that is no triangle."""

import math
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.shape import (
    holes,
    late_start,
    latest_valuation,
    nil_for_unknown,
    starts_on_one_date,
    strays,
)
from rlcvar.reader.axes.ages import Ages, clocks, step_of
from rlcvar.reader.axes.origins import Origins
from rlcvar.reader.block import Block, Notes, once_per_labels
from rlcvar.reader.cells.numbers import amount, is_dash, plain_amounts, why_no_amount
from rlcvar.reader.sheet import as_text, listed, quoted


@dataclass(frozen=True)
class Layer:
    block: Block
    values: Floats
    entries: Ints
    """Each cell's entry in the block, and -1 where it has none."""
    unreadable: Bools
    dashes: Bools


@dataclass(frozen=True)
class AmountGrid:
    values: Floats
    """By measure, origin and age, as the file has them. NaN marks the future."""
    rows: Ints
    """The origins that had begun by the latest valuation."""
    ages: list[str]
    origin_months: float
    age_months: float | None
    """None where the ages are unevenly spaced."""
    months: Floats
    """Each age, from the start of its origin."""
    starts: Floats
    latest: float
    """The latest valuation, in months like `Origins.starts`."""


def _cell_name(origins: Origins, ages: Ages, row: int, column: int) -> str:
    lags = step_of(np.array(ages.labels, dtype=float), 1) == 1
    return f"origin {origins.labels[row]}, {'lag' if lags else 'age'} {ages.labels[column]}"


def lay_out(block: Block, origins: Origins, ages: Ages, decimal: str, notes: Notes) -> Layer:
    shape, incremental = (len(origins.labels), len(ages.labels)), block.incremental
    values, entries = np.full(shape, np.nan), np.full(shape, -1)
    unreadable, dashes = np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool)
    cells, repeats = block.cells(), []
    plain = plain_amounts(cells, decimal)
    if plain and (places := _one_place_each(block, origins, ages)) is not None:
        known = np.flatnonzero(places >= 0)
        filled = places[known]
        values.ravel()[filled], entries.ravel()[filled] = np.array(plain)[known], known
        return Layer(block, values * block.scale, entries, unreadable, dashes)
    for entry, (origin, label, cell) in enumerate(zip(block.origins, block.ages, cells, strict=True)):
        column = ages.of(origin, label)
        if column is None:
            continue
        at, value = (origins.index[origin], column), amount(cell, decimal)
        if (earlier := entries[at]) >= 0:
            name = _cell_name(origins, ages, *at)
            if value is not None and math.isnan(value) and (block.table.long or math.isnan(values[at])):
                continue
            # Equal increments may be two payments or one entered twice.
            if value != values[at] or (incremental and value):
                raise RlcvarError(_conflict(block, name, earlier, entry))
            repeats.append(name)
        entries[at] = entry
        if value is None:
            unreadable[at] = True
        else:
            values[at] = value
            dashes[at] = value == 0 and is_dash(cell)
    if repeats:
        notes.warnings.append(f"Counted once what is given twice with the same amount: {listed(repeats, 3)}.")
    # A dash is nil until something has been paid, and after that a gap. Reserves do fall back to nil.
    if not incremental and block.role not in ("case", "ibnr"):
        values[dashes & np.logical_or.accumulate(np.nan_to_num(values) != 0, axis=1)] = np.nan
    return Layer(block, values * block.scale, entries, unreadable, dashes)


@once_per_labels
def _one_place_each(block: Block, origins: Origins, ages: Ages) -> Ints | None:
    """Each entry's place in the flattened grid, or -1 for none. None if two entries share a place."""
    by_pair = map(ages.index.get, zip(block.origins, block.ages, strict=True), repeat(-1))
    columns = np.fromiter(map(ages.index.get, block.ages, by_pair), int, len(block.ages))
    rows = np.fromiter(map(origins.index.get, block.origins, repeat(-1)), int, len(block.ages))
    places = np.where(columns < 0, -1, rows * len(ages.labels) + columns)
    used = places[columns >= 0].tolist()
    return places if len(set(used)) == len(used) and rows.min() >= 0 else None


def _conflict(block: Block, name: str, earlier: int, later: int) -> str:
    sheet, cells = block.table.sheet, block.cells()
    one_row = block.rows[earlier] == block.rows[later]
    first, second = (block.place(at) if one_row else sheet.place(block.rows[at]) for at in (earlier, later))
    return (
        f"{name} is given twice: {quoted(cells[earlier])} on {first} and {quoted(cells[later])} on {second}. "
        "Keep one, or add them up with --sum. If they are different segments, give --column segment=HEADING."
    )


def settle(
    layers: list[Layer], origins: Origins, ages: Ages, as_of: float, decimal: str, notes: Notes
) -> AmountGrid:
    """Find the latest diagonal, and check that everything up to it is there."""
    values = np.array([layer.values for layer in layers])
    for layer in layers:
        if np.isnan(layer.values).all():
            _refuse_unreadable(layer, layer.unreadable, origins, ages, decimal)
            raise RlcvarError(f"there are no amounts under {quoted(layer.block.heading or 'the headings')}")
    incremental = all(layer.block.incremental for layer in layers)
    valued = _valued(layers[0].block, origins, ages)
    if layers[0].block.all_past:
        valued = np.ones_like(valued)
    fits = []
    for starts, months in clocks(origins, ages):
        calendar = np.round(starts[:, None] + months, 3)
        known = np.where(calendar <= as_of, values, np.nan)
        if np.isnan(known).all():
            continue
        latest, padding = latest_valuation(known, calendar, incremental, valued)
        empty = holes(known, calendar, latest)
        misfit = (int((empty & ~late_start(empty, known)).sum()), int(empty.sum())) if empty.any() else (0, 0)
        fits.append((misfit, starts, months, calendar, latest, padding))
        if not empty.any():
            break
    if not fits:
        raise RlcvarError("--as-of is before the first valuation")
    misfit, starts, months, calendar, latest, padding = min(fits, key=lambda fit: fit[0])
    if padding:
        told = notes.reading if padding == "zeros" else notes.warnings
        told.append(f"The cells after the latest diagonal hold {padding}, and are taken to be the future.")
    past = calendar <= latest
    for layer in layers:
        _check_unreadable(layer, calendar, latest, as_of, origins, ages, decimal, notes)
    values = np.where(past, values, np.nan)
    missing = holes(values, calendar, latest) if any(misfit) else np.zeros(values.shape, dtype=bool)
    for layer, gaps, own in zip(layers, missing, values, strict=True):
        gaps &= ~_before_the_history(layer, gaps, own, origins, notes)
    if missing.any():
        beyond = strays(values, calendar, latest)
        if beyond.any():
            row, column = np.argwhere(beyond)[0]
            layer = next(layer for layer in layers if not np.isnan(layer.values[row, column]))
            place = layer.block.place(layer.entries[row, column])
            raise RlcvarError(
                f"{_cell_name(origins, ages, row, column)} ({place}) lies "
                "beyond the diagonal on which the other origins end. Remove it, or give --as-of."
            )
        for layer, gaps, own in zip(layers, missing, values, strict=True):
            _fill_or_refuse(layer, gaps, own, origins, ages, notes)
    rows = np.flatnonzero(past[:, 0])
    width = int(np.flatnonzero(~np.isnan(values).all(axis=(0, 1))).max()) + 1
    even = len(set(np.round(np.diff(months[:width]), 3))) <= 1
    if not even:
        _check_uneven(calendar[rows, :width], latest, ages)
    origin_months = origins.months if origins.dated else step_of(starts, origins.months)
    age_months = step_of(months[:width], origin_months) if even else None
    values = values[:, rows, :width]
    return AmountGrid(
        values, rows, ages.labels[:width], origin_months, age_months, months[:width], starts[rows], latest
    )


@once_per_labels
def _valued(block: Block, origins: Origins, ages: Ages) -> Bools:
    """The cells in which some segment of the block's table has an amount."""
    valued = np.zeros((len(origins.labels), len(ages.labels)), dtype=bool)
    for origin, label in block.table.valued:
        if origin in origins.index and (known_age := ages.of(origin, label)) is not None:
            valued[origins.index[origin], known_age] = True
    return valued


def _before_the_history(layer: Layer, gaps: Bools, values: Floats, origins: Origins, notes: Notes) -> Bools:
    """The first ages that the oldest origins lack. Those that a dash or a zero stood for become NaN."""
    if not (gaps[0, 0] or values[0, 0] == 0):  # then no later origin can lack them either
        return np.zeros_like(gaps)
    unknown, shown = late_start(gaps, values), "are missing"
    if not unknown.any() and (unknown := nil_for_unknown(values, layer.dashes)).any():
        shown = "are shown as nil, which the other origins make implausible"
    lacking = listed(origins.labels[row] for row in np.flatnonzero(unknown[:, 0]))
    if layer.block.incremental:
        if unknown[:, 0].sum() > 1 and nil_for_unknown(np.where(unknown, 0, values), unknown).any():
            if (gaps | layer.dashes)[unknown].all() and starts_on_one_date(unknown):
                raise RlcvarError(
                    f"the movements of {lacking} all start on one date, so their earlier ones seem unknown. "
                    "Enter 0 if there were none. Otherwise remove those origins, or give cumulative amounts."
                )
            notes.warnings.append(
                f"The first movements of {lacking} {shown}. They are taken as zero. If the records start "
                "later than those origins did, the reserve is too high: remove those origins."
            )
        return np.zeros_like(unknown)
    if lacking and (~np.isnan(values)).sum(axis=1).max() == 1:
        notes.reading.append("There is only the latest diagonal.")
    elif lacking:
        values[unknown] = np.nan
        notes.warnings.append(
            f"The first ages of {lacking} {shown}. They are taken as unknown, and each step uses the "
            "origins that are known at both its ages."
        )
    return unknown


def _refuse_unreadable(layer: Layer, where: Bools, origins: Origins, ages: Ages, decimal: str) -> None:
    if where.any():
        row, column = np.argwhere(where)[0]
        entry = layer.entries[row, column]
        raise RlcvarError(
            f"{_cell_name(origins, ages, row, column)} ({layer.block.place(entry)}) holds "
            + why_no_amount(layer.block.cells()[entry], decimal)
        )


def _check_unreadable(
    layer: Layer,
    calendar: Floats,
    latest: float,
    as_of: float,
    origins: Origins,
    ages: Ages,
    decimal: str,
    notes: Notes,
) -> None:
    """Text is harmless in the future's cells, unless it looks like one more diagonal."""
    unreadable = layer.unreadable & (calendar <= as_of)
    if not unreadable.any():
        return
    _refuse_unreadable(layer, unreadable & (calendar <= latest), origins, ages, decimal)
    following = calendar == calendar[calendar > latest].min()
    cells = layer.block.cells()
    texts = [as_text(cells[entry]) for entry in layer.entries[unreadable & following]]
    figures = any(sum(map(str.isdigit, text)) > len(text) / 2 for text in texts)
    if figures or unreadable[:, 0].any() or (len(texts) > 1 and not (unreadable & ~following).any()):
        _refuse_unreadable(layer, unreadable, origins, ages, decimal)
    found = listed((quoted(cells[entry]) for entry in layer.entries[unreadable]), 3)
    notes.reading.append(f"Left out text after the latest diagonal: {found}.")


def _fill_or_refuse(
    layer: Layer, gaps: Bools, values: Floats, origins: Origins, ages: Ages, notes: Notes
) -> None:
    if not gaps.any():
        return
    places = np.argwhere(gaps)
    row, column = places[0]
    name = _cell_name(origins, ages, row, column)
    more = f", nor have {len(places) - 1:,} more cells" if len(places) > 1 else ""
    if layer.block.incremental:  # ledgers and pivot tables leave out the periods in which nothing moved
        values[gaps] = 0
        notes.warnings.append(f"There is no movement for {name}{more}. Each is taken as zero.")
        return
    entry = layer.entries[row, column]
    place = f" ({layer.block.place(entry)})" if entry >= 0 else ""
    measure = "" if layer.block.role == "amount" else f"{layer.block.role} "
    advice = "Fill it in, with 0 if the amount was nil."
    if more:
        advice += " If the amounts are movements, give --incremental."
    raise RlcvarError(f"{name}{place} has no {measure}amount{more}. {advice}")


def _check_uneven(calendar: Floats, latest: float, ages: Ages) -> None:
    """Uneven ages are sound only if every origin still developing has its amount on the latest diagonal."""
    if ((calendar == latest).any(axis=1) | (calendar[:, -1] <= latest)).all():
        return
    gaps = np.diff(ages.values[: calendar.shape[1]])
    at = int(np.argmax(gaps != step_of(ages.values, 1)))
    raise RlcvarError(
        f"the ages are unevenly spaced: {ages.labels[at]} is followed by {ages.labels[at + 1]}. "
        "Add the missing age, or use --as-of to leave out a valuation made part-way through a period."
    )
