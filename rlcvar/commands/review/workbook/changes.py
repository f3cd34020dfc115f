"""From what was edited in a workbook's yellow cells to the keys of a choices file."""

import math
from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

from rlcvar.commands.review.choices import EXTREMES, OriginChoice, SegmentChoices
from rlcvar.commands.review.workbook.entries import LEFT_OUT, NO_RATIO, Entries, FactorEntries
from rlcvar.commands.review.workbook.stored import StoredSegment

_SAVED_PRECISION = 1e-13
"""A spreadsheet keeps 15 digits."""

Change = tuple[tuple[str, ...], Any]
"""The keys of a choice within a segment, and its new value. An empty one takes the choice back."""


def changes(chosen: SegmentChoices, stored: StoredSegment, now: Entries) -> Iterator[Change]:
    """Only what was edited, so that the other choices keep their form, such as `last: 5`."""
    written = stored.entries
    for measure, factors in now.factors.items():
        for key, value in _factor_changes(measure, getattr(chosen, measure).last, stored, factors):
            yield (measure, key), value
    if not _same(written.loss_ratio, now.loss_ratio):
        ratios, shared = now.loss_ratio, chosen.loss_ratio.get("all")
        if shared is not None and len(ratios) == len(written.loss_ratio):
            ratios = {"all": shared} | {key: each for key, each in ratios.items() if not _same(each, shared)}
        yield ("loss_ratio",), ratios
    for key, value in now.cape_cod.items():
        if not _same(written.cape_cod[key], value):
            yield (key,), value
    if not _same(written.method, now.method):
        yield ("method",), now.method or None
    if written.reason != now.reason:
        yield ("reason",), now.reason
    if not _same(written.origins, now.origins):
        kept = {
            key: chosen.origins[key]
            for key, own in now.origins.items()
            if _same(written.origins.get(key), own)
        }
        origins = (now.origins | kept).items()
        yield ("origins",), {key: own.model_dump(exclude_defaults=True) for key, own in origins}


def _factor_changes(
    measure: str, last: int | None, stored: StoredSegment, now: FactorEntries
) -> Iterator[tuple[str, Any]]:
    written, steps = stored.entries.factors[measure], stored.steps
    before, after = _left_out(written, steps), _left_out(now, steps)
    ratios, earlier = (
        {step: ratio for step, ratio in zip(steps, each.link_ratios, strict=True) if ratio is not None}
        for each in (now, written)
    )
    # A link ratio that was chosen for several steps together would be spread anew over the new averages.
    if not _same(earlier, ratios) or (ratios and before != after):
        yield "link_ratios", ratios
    if not _same(written.tail, now.tail):
        yield "tail", now.tail
        if now.tail is None:  # they are the uncertainty of a chosen tail
            yield from (("tail_se", None), ("tail_sigma", None))
    if before == after:
        return
    named, restored = stored.exclusions[measure], set(before) - set(after)
    # The highest ratio is found among those that remain, so one more exclusion would shift it. And a lone
    # origin borrows the scatter of the others, which a list of exclusions does not.
    by_rule = bool(set(named) & set(EXTREMES)) or last == 1
    if by_rule or not restored <= set(named) & _among_latest(now, steps, last):
        yield from (("last", None), ("exclude", after))
    else:
        dropped = [entry for entry in after if entry not in before]
        yield "exclude", [*(entry for entry in named if entry not in restored), *dropped]


def _left_out(entries: FactorEntries, steps: list[str]) -> list[str]:
    return [
        f"{origin}:{step}"
        for origin, letters in entries.counted.items()
        for step, letter in zip(steps, letters, strict=True)
        if letter == LEFT_OUT
    ]


def _among_latest(entries: FactorEntries, steps: list[str], last: int | None) -> set[str]:
    latest: set[str] = set()
    for index, step in enumerate(steps):
        origins = [origin for origin, letters in entries.counted.items() if letters[index] != NO_RATIO]
        latest.update(f"{origin}:{step}" for origin in origins[::-1][:last])
    return latest


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, OriginChoice) and isinstance(other, OriginChoice):
        return _same(one.model_dump(), other.model_dump())
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=_SAVED_PRECISION)
    return bool(one == other)


def with_changes(choices: Mapping[str, Any], by_segment: Mapping[str, list[Change]]) -> dict[str, Any]:
    """`choices` is as a choices file has it, and `by_segment` has every segment, changed or not."""
    edited = deepcopy(dict(choices))
    defaults = edited.get("defaults", {})
    for name, made in by_segment.items():
        for keys, value in made:
            shared = _get(defaults, keys)
            if value is None and shared is not None:
                # A segment has no way to take back such a default, so it is handed to the others.
                _remove(defaults, keys)
                for other in by_segment:
                    if _get(edited, ("segments", other, *keys)) is None:
                        _set(edited, ("segments", other, *keys), deepcopy(shared))
            if value is None or (value in ("", [], {}) and not shared):
                _remove(edited, ("segments", name, *keys))
            else:
                _set(edited, ("segments", name, *keys), value)
    return edited


def _get(content: Any, keys: tuple[str, ...]) -> Any:
    for key in keys:
        content = (content or {}).get(key)
    return content


def _set(content: dict[str, Any], keys: tuple[str, ...], value: Any) -> None:
    for key in keys[:-1]:
        content = content.setdefault(key, {})
    content[keys[-1]] = value


def _remove(content: dict[str, Any], keys: tuple[str, ...]) -> None:
    """With any section that it leaves empty."""
    first, *rest = keys
    if rest and first in content:
        _remove(content[first], tuple(rest))
    if not rest or not content.get(first):
        content.pop(first, None)
