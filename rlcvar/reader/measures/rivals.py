"""Doubts about a choice that was made by headings, raised by the figures and columns beside it."""

import re

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.cells.headings import has_word, is_beside_losses, named_role, subject
from rlcvar.reader.measures.sizes import figures, largest, scale_of
from rlcvar.reader.options import MEASURES, ReadOptions
from rlcvar.reader.sheet import listed, quoted

_PLAIN_WORDS = re.compile(r"(?i)\b(net|gross|total|direct|indemnity|to date)\b")
_COUNTED = ("closed", "open", "settled")


def counts_claims(block: Block, blocks: list[Block], options: ReadOptions) -> bool:
    """Whether a block headed "Reported" holds numbers of claims, and not incurred amounts."""
    heading = block.heading
    money = has_word(heading, "loss", "losses", "amount", "amounts", "incurred") or is_beside_losses(heading)
    if money or not has_word(heading, "reported", "rpt", "rptd") or named_role(heading, options.columns):
        return False
    paid = [other for other in blocks if other.role == "paid"][:1]
    case = [other for other in blocks if other.role == "case"][:1]
    own, *others = figures(block, *paid, *case, decimal=options.decimal)
    if (np.nan_to_num(own) % 1).any() or scale_of(block) not in (None, *map(scale_of, paid)):
        return False
    if paid and case and own.shape == others[0].shape == others[1].shape and not options.incremental:
        return bool(np.nansum(own) < 0.5 * np.nansum(others[0] + others[1]))
    closed = [other for other in blocks if has_word(other.heading, *_COUNTED) and other.role == "rival"]
    if any(largest(own) < 3 * largest(values) for values in figures(*closed, block)[:-1]) and not paid:
        return True
    return bool(paid) and largest(own) < 0.5 * largest(others[0])


def check_rivals(
    best: dict[str, list[Block]], blocks: list[Block], options: ReadOptions, notes: Notes
) -> None:
    """Refuse where a block of unknown meaning has as good a claim to be the losses as the one chosen."""
    unknown = [block for block in blocks if block.role in ("amount", "rival")]
    if "amount" in best:
        return
    if options.measure == "incurred" and not {"incurred", "case"} & set(best) and unknown:
        raise RlcvarError(
            f"no heading says incurred. If {listed((block.name for block in unknown), 4)} holds it, give "
            "--column incurred=HEADING with its heading, title or sheet name; or if it holds case "
            "reserves, --column case=HEADING."
        )
    for role in MEASURES:
        if role not in best or named_role((chosen := best[role][0]).heading, options.columns):
            continue
        aside = is_beside_losses(chosen.heading)
        # A heading that says more than its measure may name a part of the losses, or something else.
        qualified = subject(_PLAIN_WORDS.sub("", chosen.heading)) and chosen.table.long
        for rival in unknown[:20]:
            own, theirs = figures(chosen, rival, decimal=options.decimal)
            loss_like = has_word(rival.heading, "loss", "losses", "claims", "amount", "indemnity")
            margin = 1 if aside else 3 if qualified else 30 if loss_like else np.inf
            if np.nansum(np.abs(theirs)) > margin * np.nansum(np.abs(own)) > 0 and _develops(rival):
                name = rival.heading or next(iter(rival.table.titles), rival.table.sheet.name)
                raise RlcvarError(
                    f"the {role} losses could be {chosen.name} or the larger {rival.name}. Choose with "
                    f"--column {role}={quoted(chosen.heading)} or --column {role}={quoted(name)}."
                )
        if aside:
            notes.warnings.append(f"{quoted(chosen.heading)} is used, but does not seem to be the losses.")


def _develops(block: Block) -> bool:
    """Whether the figures change with age for most origins, as an exposure or a limit would not."""
    seen: dict[object, set[object]] = {}
    for origin, cell in zip(block.claims or block.origins, block.cells(), strict=True):
        seen.setdefault(origin, set()).add(cell)
    return 3 * sum(len(cells - {""}) > 1 for cells in seen.values()) >= len(seen)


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
