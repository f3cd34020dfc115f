"""Splitting a table's rows by the columns that name their segment and their measure."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field

from rlcvar.reader.block import Table
from rlcvar.reader.cells.headings import (
    basis,
    column_role,
    has_word,
    heads_lines,
    is_currency,
    measure_role,
    named_role,
)
from rlcvar.reader.cells.numbers import is_missing, is_number
from rlcvar.reader.sheet import Cell, Sheet, as_text, printable


@dataclass
class Group:
    segment: str
    aliases: tuple[str, ...]
    measure: str
    """What a measure column says of these rows, if there is one."""
    members: list[int] = field(default_factory=list)
    """Positions in the list of rows that was split."""
    line: str = ""


def column_of(sheet: Sheet, rows: Sequence[int], column: int, fill: bool = True) -> list[Cell]:
    """A column of labels. `fill` repeats those that merged cells and pivot tables show only once."""
    labels: list[Cell] = []
    for row in rows:
        cell = sheet.cell(row, column)
        labels.append(labels[-1] if fill and cell == "" and labels else cell)
    return labels


def holds_text(sheet: Sheet, rows: Sequence[int], column: int) -> bool:
    sample = [cell for row in rows[:200] if not is_missing(cell := sheet.cell(row, column))]
    return 2 * sum(isinstance(cell, str) and not is_number(cell) for cell in sample) > len(sample)


def split_rows(
    table: Table,
    rows: list[int],
    keys: Sequence[Hashable] | None,
    spare: Sequence[int],
    columns: Mapping[str, str],
) -> tuple[list[Group], list[int]]:
    """Group `rows` so that their `keys` stop repeating. Also return which `spare` columns did that.

    A listing has no `keys`, as its rows repeat anyway. Only a column headed as a segment divides it.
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
    if keys is None:
        # Under a bare "Amount", a column of types may tell payments from changes in reserves.
        mixed = {c: set(cells) - {""} for c, cells in labels.items()}
        headed = {c: as_text(sheet.cell(table.header, c)) for c in labels}
        types = [c for c in labels if c in texts and has_word(headed[c], "type", "kind")][:1]
        types += [c for c in labels if c in texts and _names_reserves(mixed[c])]
        currencies = [c for c in labels if has_word(headed[c], "currency") or all(map(is_currency, mixed[c]))]
        splitting = [*dict.fromkeys(named[:1] + [c for c in currencies + types if len(mixed[c]) > 1])]
    else:
        splitting = _splitting(list(zip(keys, measures, strict=True)), labels, named)
    line = next((c for c in labels if heads_lines(sheet.cell(table.header, c))), None)
    groups: dict[tuple[Cell, ...], Group] = {}
    for member, key in enumerate(zip(measures, *(labels[column] for column in splitting), strict=True)):
        if key not in groups:
            aliases = tuple(
                printable(labels[column][member]) for column in labels if column in named + splitting
            )
            groups[key] = Group(" / ".join(map(printable, key[1:])), aliases, as_text(key[0]))
            groups[key].line = "" if line is None else printable(labels[line][member])
        groups[key].members.append(member)
    return list(groups.values()), splitting + ([] if measure is None else [measure])


def _respaced(labels: list[Cell]) -> list[Cell]:
    """A doubled or no-break space does not make another segment."""
    plain = {label: " ".join(label.split()) for label in set(labels) if isinstance(label, str)}
    return [plain[label] if isinstance(label, str) else label for label in labels]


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
    reserves = ("res", "rsv", "reserve", "reserves", "outstanding", "os", "estimate")
    return len(labels) < 12 and any(has_word(as_text(label), *reserves) for label in labels)


def described(texts: Sequence[str], columns: Mapping[str, str]) -> tuple[str, str, str]:
    """The role, heading and basis given by the nearest of `texts` that gives each."""
    said = next(filter(None, map(basis, texts)), "")
    for text in texts:
        # "Incurred month" heads an axis, and says nothing of the amounts.
        if (role := measure_role(text, columns)) and column_role(text, columns) == role:
            return role, text, said
    return "amount", next((text for text in texts if column_role(text, {}) == "amount"), texts[0]), said
