"""Which blocks hold movements, by the flags, the headings and, for reserves, the figures."""

from dataclasses import replace

from rlcvar.reader.block import Block
from rlcvar.reader.cells.headings import basis
from rlcvar.reader.measures.sizes import figures
from rlcvar.reader.options import ReadOptions


def with_basis(chosen: dict[str, list[Block]], options: ReadOptions) -> dict[str, list[Block]]:
    return {role: [_settled(block, options) for block in blocks] for role, blocks in chosen.items()}


def _settled(block: Block, options: ReadOptions) -> Block:
    found = _basis(block, options)
    return block if found == block.basis else replace(block, basis=found)


def _basis(block: Block, options: ReadOptions) -> str:
    if options.cumulative:
        return "cumulative"
    if block.role not in ("case", "ibnr"):
        return "incremental" if options.incremental else block.basis
    if not (options.incremental or block.incremental):
        return block.basis
    # Beside payments, reserves are usually balances. Their movements would often be negative.
    (values,) = figures(block, decimal=options.decimal)
    return basis(block.heading) or (
        "incremental" if (values < 0).sum() > (values > 0).sum() / 5 else "cumulative"
    )
