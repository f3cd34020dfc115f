"""A made-up market whose run-off is known."""

import numpy as np
import pandas as pd

from tests.made_up import STUDY

PATTERN = np.array([30, 22, 15, 10, 7, 5, 4, 3, 2, 2]) / 100
NOISE = 0.25
TAIL = 0.1


def market(companies=40, seed=0):
    """Each payment is 70% of premium times `PATTERN`, with its own noise. `TAIL` is reserved after lag 10."""
    random = np.random.default_rng(seed)
    premium = random.lognormal(9, 0.5, (companies, 1, 1)) * np.ones((1, 10, 10))
    paid = (0.7 * premium * PATTERN * (1 + NOISE * random.standard_normal(premium.shape))).cumsum(axis=2)
    unpaid = 0.7 * premium * (1 + TAIL - PATTERN.cumsum())
    company, origin, age = np.indices(premium.shape)
    columns = {"accident_year": 1988 + origin, "lag": age + 1, "paid": paid, "incurred": paid + unpaid}
    columns |= {"bulk": 0.4 * unpaid, "premium": premium, "company": company.astype(str)}
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()}).assign(lob="wkcomp")


def settings(**changes):
    return STUDY.forecast.critic.model_copy(update={"layers": [16], "steps": 20, "batch": 128} | changes)
