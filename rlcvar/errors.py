"""The one error that users are meant to see."""


class RlcvarError(ValueError):
    """Bad input or settings. The message names the cause and the place, and is shown without a traceback."""
