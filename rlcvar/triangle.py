"""A development triangle, as read from a user's file."""

from dataclasses import dataclass

from rlcvar.arrays import Floats


@dataclass(frozen=True)
class Triangle:
    """Cumulative amounts by origin period (rows, oldest first) and development age (columns).

    Each row is observed from its first column up to its latest, and is NaN after that.
    """

    origins: tuple[str, ...]
    ages: tuple[str, ...]
    amounts: dict[str, Floats]
    """By measure: "paid", "incurred", or "amount" alone where the file does not say which it holds."""
    premium: Floats | None = None
    """For every origin, or None where the file lacks it for any."""
    booked: Floats | None = None
    """The ultimate now booked for each origin (paid plus held), NaN where the file gives none."""
    yearly: bool = True
    """Whether origins and ages both step by one year."""
    reading: tuple[str, ...] = ()
    """How the file was read, in sentences for the user."""
    warnings: tuple[str, ...] = ()
    sign_of_no_ibnr: str = ""
    """Why the incurred may leave out IBNR, if anything in the file suggests so."""
    without_premium: tuple[str, ...] = ()
    """The origins that lack a premium, in a file that gives it for others."""
