"""Methods that lean on premium: Cape Cod with trend and decay (Gluck, 1997), and Benktander."""

from functools import lru_cache

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.reserving.chain_ladder import bornhuetter_ferguson


def usable_origins(latest: Floats, premium: Floats, cdf: Floats) -> Bools:
    """An origin with neither premium nor claims was not written, which is no gap in the data."""
    return ((premium > 0) | ((premium == 0) & (latest == 0))) & (cdf > 0)


@lru_cache(maxsize=8)
def cape_cod_weights(count: int, trend: float, decay: float) -> tuple[Floats, Floats]:
    """For each origin (rows): the weights of all origins' losses, and of their used-up premium."""
    apart = np.subtract.outer(np.arange(count), np.arange(count))
    on_premium = float(decay) ** np.abs(apart)
    on_losses = on_premium * (1.0 + trend) ** apart
    on_losses.flags.writeable = on_premium.flags.writeable = False  # every segment shares them
    return on_losses, on_premium


def cape_cod_loss_ratios(
    latest: Floats, premium: Floats, cdf: Floats, trend: float = 0.0, decay: float = 1.0
) -> Floats:
    """Each origin's expected loss ratio, from the usable origins; NaN if it has none to go by.

    Losses are moved to its cost level by `trend` for each origin between, and weigh `decay` times less.
    """
    usable = usable_origins(latest, premium, cdf)
    on_losses, on_premium = cape_cod_weights(len(latest), trend, decay)
    used_up = on_premium[:, usable] @ (premium[usable] / cdf[usable])
    losses = on_losses[:, usable] @ latest[usable]
    return np.divide(losses, used_up, out=np.full(len(latest), np.nan), where=used_up > 0)


def expected_loss_ultimates(
    latest: Floats, premium: Floats, cdf: Floats, loss_ratios: Floats
) -> tuple[Floats, Floats]:
    """Bornhuetter-Ferguson's, and Benktander's, which repeats it on its own result. NaN where not usable."""
    cdf = np.where(usable_origins(latest, premium, cdf), cdf, np.nan)
    first = bornhuetter_ferguson(latest, premium * loss_ratios, cdf, 1)
    return first, bornhuetter_ferguson(latest, first, cdf, 1)
