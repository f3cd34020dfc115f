"""The cost-of-capital risk margin, with capital that runs off in step with the discounted reserve."""

import numpy as np

from rlcvar.reserving.cash_flows import CashFlows, YieldCurve


def risk_margin(
    capital: float,
    flows: CashFlows,
    curve: YieldCurve,
    rate: float = 0.06,
    taper: float = 1.0,
    floor: float = 0.5,
) -> float:
    """`rate` a year on the opening `capital` as it runs off, paid at each period's end.

    The cost in year t is weighted by the larger of `taper` ** t and `floor`.
    """
    reserves = flows.run_off(curve)
    if not reserves[0] > 0:
        return 0.0
    held = capital * np.maximum(reserves, 0) / reserves[0]
    weights = np.maximum(taper**flows.starts, floor) * (flows.ends - flows.starts)
    return float(rate * (weights * held) @ curve.discount(flows.ends))
