"""Doubts about a choice that was made by headings, raised by the figures and columns beside it."""

from collections import Counter
from dataclasses import replace

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.cells.headings import (
    basis,
    has_word,
    is_beside_losses,
    named_role,
    subject,
    words,
)
from rlcvar.reader.cells.money import stated_currency, stated_scale
from rlcvar.reader.cells.numbers import amount
from rlcvar.reader.measures.sizes import figures, largest, scale_of
from rlcvar.reader.options import MEASURES, ReadOptions
from rlcvar.reader.sheet import listed, quoted

_PLAIN_WORDS = {"net", "gross", "total", "direct", "indemnity", "to", "date", "ytd", "itd"}
_LOSS_WORDS = ("loss", "losses", "claims", "amount", "indemnity")
_LARGEST_RATIO = 50
_COUNTED = ("closed", "open", "settled")


def set_aside(blocks: list[Block], options: ReadOptions) -> list[Block]:
    """The blocks, with other roles for those that are headed like losses but are counts or expenses."""
    losses = [b for b in blocks if b.role in MEASURES and not is_beside_losses(b.heading)]

    def role(block: Block) -> str:
        if named_role(block.heading, options.columns) or block.role not in (*MEASURES, "case"):
            return block.role
        if losses and is_beside_losses(block.heading) and not has_word(block.heading, "loss", "losses"):
            own, theirs = map(largest, figures(block, losses[0], decimal=options.decimal))
            if own < 0.5 * theirs:  # in legal expenses insurance, they are the losses
                return "aside"
        return "counts" if block.role == "incurred" and _counts_claims(block, blocks, options) else block.role

    return [block if (own := role(block)) == block.role else replace(block, role=own) for block in blocks]


def _counts_claims(block: Block, blocks: list[Block], options: ReadOptions) -> bool:
    """Whether a block headed "Reported" holds numbers of claims, and not incurred amounts."""
    heading = block.heading
    if has_word(heading, "amount", "amounts") or not has_word(heading, "reported", "rpt", "rptd", "claims"):
        return False
    paid = [other for other in blocks if other.role == "paid"][:1]
    case = [other for other in blocks if other.role == "case"][:1]
    own, *others = figures(block, *paid, *case, decimal=options.decimal)
    if (np.nan_to_num(own) % 1).any() or scale_of(block) not in (None, *map(scale_of, paid)):
        return False
    if has_word(heading, "loss", "losses", "incurred"):  # this says money, so it takes more to doubt it
        return bool(paid) and 0 < largest(own) < 0.02 * largest(others[0])
    if paid and case and own.shape == others[0].shape == others[1].shape and not options.incremental:
        total = np.nansum(others[0] + others[1])
        return not 0.5 * total <= np.nansum(own) <= 2 * total
    closed = [other for other in blocks if has_word(other.heading, *_COUNTED) and other.role == "rival"]
    if any(largest(own) < 3 * largest(values) for values in figures(*closed, block)[:-1]) and not paid:
        return True
    return bool(paid) and largest(own) < 0.5 * largest(others[0])


def unrecognised(blocks: list[Block]) -> list[str]:
    """What may hold a measure that no heading names."""
    tables = [
        block.name
        for block in blocks
        if block.role in ("amount", "rival", "aside") or (block.role == "derived" and could_be_losses(block))
    ]
    return [*tables, *blocks[0].table.sheet.passed_over, *blocks[0].table.sheet.hidden]


def could_be_losses(block: Block) -> bool:
    """Whether a wide table holds sums of money, though its title has a word such as "latest"."""
    if block.table.long or has_word(block.heading, "ratio", "ratios", "factors"):
        return False
    readings = ([abs(value) for mark in ".," if (value := amount(cell, mark))] for cell in block.cells())
    return any(min(values, default=0) > _LARGEST_RATIO for values in readings)


def check_rivals(
    best: dict[str, list[Block]], blocks: list[Block], options: ReadOptions, notes: Notes
) -> None:
    """Refuse where a block of unknown meaning has as good a claim to be the losses as the one chosen."""
    if "amount" in best:
        return
    if options.measure == "incurred" and not {"incurred", "case"} & set(best) and unrecognised(blocks):
        raise RlcvarError(
            f"no heading says incurred. If {listed(unrecognised(blocks), 4)} holds it, give --column "
            "incurred=HEADING with its heading or title, or --sheet; or for case reserves, --column "
            "case=HEADING."
        )
    unknown = [block for block in blocks if block.role in ("amount", "rival")][:20]
    for role in MEASURES:
        if role not in best or named_role((chosen := best[role][0]).heading, options.columns):
            continue
        for rival in unknown:
            margin = _margin(chosen, rival, options)
            if margin == np.inf or not _develops(rival):
                continue
            own, theirs = (np.nansum(np.abs(v)) for v in figures(chosen, rival, decimal=options.decimal))
            if own and theirs > margin * own:
                name = rival.heading or next(iter(rival.table.titles), rival.table.sheet.name)
                second = f"--column {role}={quoted(name)}" if name else "give the other a title"
                raise RlcvarError(
                    f"the {role} losses could be {chosen.name} or {rival.name}. Choose with "
                    f"--column {role}={quoted(chosen.heading)} or {second}."
                )
        if is_beside_losses(chosen.heading):
            notes.warnings.append(f"{quoted(chosen.heading)} is used, but does not seem to be the losses.")


def _margin(chosen: Block, rival: Block, options: ReadOptions) -> float:
    """How many times larger a rival must be to cast doubt on the choice."""
    loss_like = has_word(rival.heading, *_LOSS_WORDS)
    if options.incremental and basis(chosen.heading) == "cumulative" and loss_like:
        return 0  # a running total beside the payments
    if is_beside_losses(chosen.heading):
        return 1 if is_beside_losses(rival.heading) else 0.1
    # A heading that says more than its measure may name a part of the losses, or something else.
    said = set(words(subject(chosen.heading)).split()) - _PLAIN_WORDS - set(words(rival.heading).split())
    if said and chosen.table.long:
        unit = all(len(word) < 3 or stated_currency(word) or stated_scale(word) for word in said)
        return 3 if unit or has_word(rival.heading, "reserve", "reserves") else 1
    return 30 if loss_like or has_word(chosen.heading, "claims") else np.inf


def _develops(block: Block) -> bool:
    """Whether the figures change with age for most origins, as an exposure or a limit would not."""
    owners = block.claims or block.origins
    figures_of = Counter(owner for owner, cell in set(zip(owners, block.cells(), strict=True)) if cell != "")
    return 3 * sum(count > 1 for count in figures_of.values()) >= len(set(owners))


def is_working(block: Block, first: Block) -> bool:
    """Whether a table was worked out from the first on its sheet: its ratios, increments or projection."""
    own, given = figures(block, first)
    if largest(own) <= 50 < largest(given) / 10 and (np.nan_to_num(own) % 1).any():
        return True
    if block.origins != first.origins or block.ages != first.ages or len(own) != len(block.rows):
        return False
    given = given.reshape(len(set(first.rows)), -1)
    own, known = own.reshape(given.shape), np.nan_to_num(given) != 0
    ratios = np.roll(given, -1, axis=1) / np.where(known, given, np.nan)
    if (both := np.isfinite(ratios + own))[:, :-1].any() and np.allclose(own[both], ratios[both], atol=0.006):
        return True
    completed = given if np.count_nonzero(np.nan_to_num(own)) > known.sum() else np.nan * given
    return any(
        np.allclose(own[known], made[known], atol=1) for made in (completed, np.diff(given, prepend=0))
    )
