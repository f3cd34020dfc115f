"""A method that a user's own function fits."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field, model_validator

from rlcvar.config.base import Name, Settings


def _module_and_function(text: str) -> str:
    module, _, function = text.partition(":")
    if not all(part.isidentifier() for part in [*module.split("."), function]):
        raise ValueError(f"write module:function, such as my_methods:fit for my_methods.py, not {text!r}")
    return text


class OwnMethod(Settings):
    function: Annotated[str, AfterValidator(_module_and_function), Field(description="module:function")]
    agent: Name = Field(default="rl_cvar", description="whose observations, actions and floor apply")
    options: dict[str, Any] = Field(default={}, description="the function's keywords")

    @model_validator(mode="before")
    @classmethod
    def _function_alone(cls, given: Any) -> Any:
        return {"function": given} if isinstance(given, str) else given

    @property
    def module(self) -> str:
        return self.function.partition(":")[0]
