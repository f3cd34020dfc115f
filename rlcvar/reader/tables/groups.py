"""Splitting a table's rows by the columns that name their segment and their measure."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rlcvar.reader.block import FoundTable
from rlcvar.reader.cells.headings import (
    basis,
    column_role,
    has_word,
    heads_lines,
    measure_role,
    named_role,
)
from rlcvar.reader.cells.money import UNSTATED, Money, first_said, money_in_label
from rlcvar.reader.cells.names import names_reserves, shown_names, spelling
from rlcvar.reader.cells.numbers import amount, is_missing, is_number
from rlcvar.reader.sheet import Cell, Sheet, as_text, listed, printable, quoted

_SAMPLE = 2000
_MOST_CODES = 12
_FEWEST_RELEASES = 5


@dataclass
class Group:
    segment: str
    aliases: tuple[str, ...]
    measure: str
    """What a measure column says of these rows, if there is one."""
    members: list[int] = field(default_factory=list)
    """Positions in the list of rows that was split."""
    line: str = ""
    money: Money = UNSTATED


def column_of(sheet: Sheet, rows: Sequence[int], column: int, fill: bool = True) -> list[Cell]:
    """A column of labels. `fill` repeats those that merged cells and pivot tables show only once."""
    labels = sheet.cells(rows, [column] * len(rows))
    for at in range(1, len(labels)) if fill and "" in labels else ():
        if labels[at] == "":
            labels[at] = labels[at - 1]
    return labels


def holds_text(sheet: Sheet, rows: Sequence[int], column: int) -> bool:
    sample = [cell for row in rows[:200] if not is_missing(cell := sheet.cell(row, column))]
    return 2 * sum(isinstance(cell, str) and not is_number(cell) for cell in sample) > len(sample)


def split_rows(
    table: FoundTable,
    rows: list[int],
    keys: Sequence[Hashable] | None,
    spare: Sequence[int],
    columns: Mapping[str, str],
    amounts: int | None = None,
) -> tuple[list[Group], list[int]]:
    """Group `rows` so that their `keys` stop repeating. Also return which `spare` columns did that.

    A listing has no `keys`, as its rows repeat anyway. It is divided only by a column headed as a segment,
    and by those whose rows must not be added. `amounts` is its column of amounts, if that names no measure.
    """
    sheet = table.sheet
    roles = {column: column_role(sheet.cell(table.header, column), columns) for column in spare[:200]}
    named = [column for column, role in roles.items() if role == "segment"]
    if "segment" in columns:
        named.sort(key=lambda column: not named_role(sheet.cell(table.header, column), columns))
    texts = [
        c for c, role in roles.items() if role not in ("segment", "summary") and holds_text(sheet, rows, c)
    ]
    labels = {c: _respaced(column_of(sheet, rows, c, keys is not None)) for c in (named + texts)[:20]}
    measure = next((c for c in texts if c in labels and _names_measures(labels[c], columns)), None)
    measures = [""] * len(rows) if measure is None else labels.pop(measure)
    headed = {column: as_text(sheet.cell(table.header, column)) for column in roles}
    moneys = [column for column in roles if column != measure and describes_money(table, rows, column)]
    labels |= {c: column_of(sheet, rows, c, keys is not None) for c in moneys if c not in labels}
    if keys is None:
        labels = {column: _one_spelling(cells, None, table) for column, cells in labels.items()}
        # Under a bare "Amount", a column of types may tell payments from changes in reserves.
        mixed = {c: set(cells) - {""} for c, cells in labels.items()}
        types = [c for c in labels if c in texts and has_word(headed[c], "type", "kind")][:1]
        types += [c for c in labels if c in texts and _names_reserves(mixed[c])]
        splitting = [*dict.fromkeys(named[:1] + [c for c in moneys + types if len(mixed[c]) > 1])]
        if amounts is not None and measure is None and not any(_names_reserves(mixed[c]) for c in splitting):
            for column in _marks_releases(sheet, rows, [c for c in roles if c != amounts], amounts):
                labels.setdefault(column, column_of(sheet, rows, column, fill=False))
                splitting = [*dict.fromkeys([*splitting, column])]
    else:
        keyed: list[Hashable] = list(zip(keys, measures, strict=True))
        splitting = _splitting(keyed, labels, named)
        for column in splitting:
            rest = zip(keyed, *(labels[other] for other in splitting if other != column), strict=True)
            labels[column] = _one_spelling(labels[column], rest, table)
    line = next((c for c in labels if heads_lines(sheet.cell(table.header, c))), None)
    shown = {column: shown_names(labels[column]) for column in splitting}
    groups: dict[tuple[Cell, ...], Group] = {}
    for member, key in enumerate(zip(measures, *(labels[column] for column in splitting), strict=True)):
        if key not in groups:
            aliases = tuple(
                printable(labels[column][member]) for column in labels if column in named + splitting
            )
            name = " / ".join(shown[column][label] for column, label in zip(splitting, key[1:], strict=True))
            groups[key] = Group(name, aliases, as_text(key[0]))
            groups[key].line = "" if line is None else printable(labels[line][member])
            said = {c: labels[c][member] if c in labels else sheet.cell(rows[member], c) for c in moneys}
            groups[key].money = first_said(money_in_label(headed[c], cell) for c, cell in said.items())
        groups[key].members.append(member)
    return list(groups.values()), splitting + ([] if measure is None else [measure])


def describes_money(table: FoundTable, rows: Sequence[int], column: int) -> bool:
    """Whether every entry of a column is a currency, a unit, or a word such as "Gross"."""
    sheet = table.sheet
    heading = as_text(sheet.cell(table.header, column))
    sample = {sheet.cell(row, column) for row in rows[:: len(rows) // _SAMPLE + 1]} - {""}
    said = (money_in_label(heading, cell) for cell in sample)
    return bool(sample) and all(each.scale or each.currency or each.side for each in said)


def _marks_releases(sheet: Sheet, rows: list[int], spare: list[int], amounts: int) -> list[int]:
    """The column, if there is one, whose code tells changes in reserves from payments, whatever the code.

    Most of what is put into reserves is taken out again, whereas payments are seldom reversed.
    """
    sample = rows[:: len(rows) // _SAMPLE + 1]
    cells = [sheet.cell(row, amounts) for row in sample]
    values = np.nan_to_num(np.array([amount(c, ".") or amount(c, ",") for c in cells], dtype=float))
    put_in, taken_out = values.clip(min=0), -values.clip(max=0)
    found = []
    for column in spare if np.count_nonzero(taken_out) >= _FEWEST_RELEASES else []:
        codes = np.array([as_text(sheet.cell(row, column)) for row in sample])
        for code in distinct if 1 < len(distinct := np.unique(codes)) <= _MOST_CODES else []:
            own = codes == code
            if taken_out[own].sum() > 0.9 * taken_out.sum() and put_in[own].sum() > 0.8 * taken_out.sum():
                found.append((taken_out[own].sum() / put_in[own].sum(), column))
    return [column for released, column in sorted(found)[-1:] if released > 0.4]


def _respaced(labels: list[Cell]) -> list[Cell]:
    """A doubled or no-break space does not make another segment."""
    plain: dict[Cell, Cell] = {
        label: " ".join(label.split()) for label in set(labels) if isinstance(label, str)
    }
    return list(map(plain.get, labels, labels))


def _one_spelling(labels: list[Cell], keys: Iterable[Hashable] | None, table: FoundTable) -> list[Cell]:
    """The labels with "MOTOR" as "Motor", unless the two give the same `keys` and so are two segments."""
    spellings = defaultdict(list)
    for label, _ in Counter(labels).most_common():
        spellings[spelling(as_text(label))].append(label)
    usual = {label: alike[0] for alike in spellings.values() if len(alike) > 1 for label in alike}
    if usual and keys is not None:
        owners: dict[Hashable, Cell] = {}
        pairs = [(label, key) for label, key in zip(labels, keys, strict=True) if label in usual]
        apart = {usual[own] for own, key in pairs if owners.setdefault((usual[own], key), own) != own}
        usual = {label: first for label, first in usual.items() if first not in apart}
    if others := [f"{quoted(label)} as {quoted(first)}" for label, first in usual.items() if label != first]:
        table.notes.reading.append(f"Took one spelling for each name: {listed(others)}.")
    return list(map(usual.get, labels, labels)) if usual else labels


def _splitting(keys: list[Hashable], labels: dict[int, list[Cell]], named: list[int]) -> list[int]:
    repeats, splitting = len(keys) - len(set(keys)), []
    for column, values in labels.items():
        # A column headed "Line" may only number the rows.
        first_named = named[:1] == [column] and not (len(set(values)) == len(values) > 2 and not repeats)
        if repeats or first_named:
            finer = list(zip(keys, values, strict=True))
            left = len(keys) - len(set(finer))
            # A stray remark beside one repeated row must not pass for a second segment.
            if first_named or repeats - left > (0 if column in named else len(keys) // 5):
                keys, repeats = list(finer), left
                splitting.append(column)
    return splitting


def _names_measures(labels: list[Cell], columns: Mapping[str, str]) -> bool:
    distinct = set(labels)
    return len(distinct) < 50 and any(
        measure_role(label, columns) in ("paid", "incurred") for label in distinct
    )


def _names_reserves(labels: set[Cell]) -> bool:
    return len(labels) < 12 and any(names_reserves(as_text(label)) for label in labels)


def outer_titles(sheet: Sheet) -> list[str]:
    """The sheet's name, and the file's unless a word in it, such as "latest", would hide the losses."""
    if measure_role(sheet.file, {}) in ("", "paid", "incurred", "case"):
        return [sheet.name, sheet.file]
    return [sheet.name]


def described(texts: Sequence[str], columns: Mapping[str, str]) -> tuple[str, str, str]:
    """The role, heading and basis given by the nearest of `texts` that gives each."""
    said = next(filter(None, map(basis, texts)), "")
    for text in texts:
        # "Incurred month" heads an axis, and says nothing of the amounts.
        if (role := measure_role(text, columns)) and column_role(text, columns) == role:
            return role, text, said
    return "amount", next((text for text in texts if column_role(text, {}) == "amount"), texts[0]), said
