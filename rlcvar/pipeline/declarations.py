"""How a table or a figure is declared: by a decorator on the function that makes it.

The workflow finds every declaration in a study's `tables`, `figures` and `claims`. Nothing else lists it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from rlcvar.config.base import Settings
from rlcvar.pipeline.formats import Layout
from rlcvar.pipeline.plan import Plan
from rlcvar.resources import PACKAGE

DEFAULT_TARGETS = ("tables", "figures", "limit", "forecast", "group")
"""A run with no target builds these, and the report shows what belongs to them."""
# Files or folders of a study. Importing the rest would bring in torch at every start.
_DECLARING = {"tables", "figures", "claims"}


class Inputs(Settings):
    """All that a table or figure is made from. A field of type `list[Path]` is files; the rest are settings.

    It is made again when any of them changes, so give it only those that it uses.
    """

    def files(self) -> dict[str, list[str]]:
        fields = type(self).model_fields
        names = [name for name, field in fields.items() if field.annotation == list[Path]]
        return {name: [path.as_posix() for path in getattr(self, name)] for name in names}

    def settings(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude=set(self.files()))


@dataclass(frozen=True)
class Declaration:
    make: Callable[[Any], Any]
    """Takes the inputs, and returns a DataFrame or a Matplotlib figure. Its name is the output's."""
    inputs: Callable[[Plan], Inputs]
    layout: Layout
    target: str
    """The workflow's target that builds it. A table is also a target by its own name."""
    when: Callable[[Plan], bool]
    """Whether `target` includes it, under a study's settings."""

    @property
    def module(self) -> str:
        return self.make.__module__

    @property
    def study(self) -> str:
        """The name of its folder under `studies`."""
        return self.module.split(".")[2]


Declarations = dict[str, Declaration]
TABLES: Declarations = {}
FIGURES: Declarations = {}
_Maker = TypeVar("_Maker", bound=Callable[[Any], Any])


def _always(plan: Plan) -> bool:
    return True


def declare_table(
    inputs: Callable[[Plan], Inputs],
    *,
    title: str,
    caption: str,
    columns: str,
    target: str = "tables",
    when: Callable[[Plan], bool] = _always,
) -> Callable[[_Maker], _Maker]:
    """`columns` are those shown to people; see `Layout`. A frame's `attrs["note"]` follows the caption."""
    return _declaring(TABLES, inputs, Layout(title, caption, columns), target, when)


def declare_figure(
    inputs: Callable[[Plan], Inputs],
    *,
    title: str,
    caption: str,
    target: str = "figures",
    when: Callable[[Plan], bool] = _always,
) -> Callable[[_Maker], _Maker]:
    return _declaring(FIGURES, inputs, Layout(title, caption), target, when)


def _declaring(declared: Declarations, *parts: Any) -> Callable[[_Maker], _Maker]:
    def declare(make: _Maker) -> _Maker:
        if earlier := declared.get(make.__name__):
            raise ValueError(f"{make.__name__} is declared in both {earlier.module} and {make.__module__}")
        declared[make.__name__] = Declaration(make, *parts)
        return make

    return declare


def find_declarations() -> tuple[Declarations, Declarations]:
    """Every table and every figure, in the order of their names."""
    for file in sorted((PACKAGE / "studies").rglob("[a-z]*.py")):
        parts = file.relative_to(PACKAGE.parent).with_suffix("").parts
        if _DECLARING.intersection(parts[3:4]):
            import_module(".".join(parts))
    return dict(sorted(TABLES.items())), dict(sorted(FIGURES.items()))


def belonging_to(declared: Declarations, plan: Plan, *targets: str) -> Declarations:
    return {name: each for name, each in declared.items() if each.target in targets and each.when(plan)}
