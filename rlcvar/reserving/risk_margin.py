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
    """The sum over whole years of Article 37 of the Solvency II Delegated Regulation, whatever the periods.

    Each year costs `rate` times the capital at its start, and is paid at its end. The cost in year t is
    weighted by the larger of `taper` ** t and `floor`. `capital` is the opening one.
    """
    years = np.arange(np.ceil(flows.ends[-1]))
    reserves = flows.run_off(curve, years)
    if not reserves[0] > 0:
        return 0.0
    held = capital * np.maximum(reserves, 0) / reserves[0]
    return float(rate * (np.maximum(taper**years, floor) * held) @ curve.discount(years + 1))
