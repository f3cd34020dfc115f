"""EIOPA's monthly workbook of risk-free rates: a sheet for each kind of curve, and a column for each country.

Under each country's name stands a code such as EUR_31_12_2017_SWP_LLP_20_EXT_40_UFR_4.2, then the
parameters of the fit, and then yearly compounded spot rates, as fractions, by term in years.
"""

import re

CODE = re.compile(r"([A-Z]{2,3})_(\d\d?)_(\d\d?)_(\d{4})_[A-Z]{3}_LLP_\S+")
PARAMETER = re.compile(r"(coupon.freq|llp|convergence|ufr|alpha|cra|va)\b.{0,12}", re.IGNORECASE)
# The workbook has a column for the euro, and names every other currency by its country.
_CURRENCIES = (
    "AUD BGN BRL CAD CHF CLP CNY COP CZK DKK GBP HKD HRK HUF INR ISK JPY KRW MXN MYR NOK NZD PLN RON RUB SEK "
    "SGD THB TRY TWD USD ZAR"
)
_BY_COUNTRY = {currency[:2]: currency for currency in _CURRENCIES.split()} | {"UK": "GBP"}


def other_names(code: re.Match[str]) -> list[str]:
    """The currency, and the country's two letters."""
    return [_BY_COUNTRY.get(code[1], code[1]), code[1]]


def date_of(code: re.Match[str]) -> str:
    return f"{code[4]}-{code[3]:0>2}-{code[2]:0>2}"


def holds_curves(sheet_name: str) -> bool:
    """The sheets of shocks and of volatility adjustments are laid out like the curves."""
    return sheet_name.casefold() not in ("va", "shocks", "parameters")
