"""The names of each line's observations in `GroupReserving-v0`."""

from rlcvar.studies.group.model.controls import OBSERVATIONS

__all__ = ["OBSERVATIONS"]
