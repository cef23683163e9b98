"""The base class and the field types that the schema is built from."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from mprasweep import dna, limits
from mprasweep.limits import Limit


class Settings(BaseModel):
    """Frozen and typed; an unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _null_is_the_default(cls, given: Any) -> Any:
        if isinstance(given, dict) and any(value is None for value in given.values()):
            return {k: v for k, v in given.items() if v is not None or k not in cls.model_fields}
        return given


def setting(description: str, default: Any = ..., unit: str = "", **options: Any) -> Any:
    """A field, required unless it has a default. Its unit labels any axis that sweeps it."""
    return Field(default, description=description, json_schema_extra={"unit": unit}, **options)


def within(limit: Limit) -> AfterValidator:
    """Refuses a number, or the length of a collection, that is past `limit`."""

    def check(value: Any) -> Any:
        limit.check(value if isinstance(value, int) else len(value))
        return value

    return AfterValidator(check)


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number; write a number")
    if isinstance(value, str):
        if "," in value:
            raise ValueError(
                f"'{value}' has a comma; write 5,000 as 5000, and 0,5 with a decimal point"
            )
        try:
            return float(value.replace("\N{MINUS SIGN}", "-"))
        except ValueError:
            return value
    return value


def _file_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise ValueError(f"'{name}' cannot name a file; use up to 100 letters, digits, _, . and -")
    return name


def _name(value: str) -> str:
    if not re.fullmatch(r"[^\W\d]\w{0,63}", value):
        raise ValueError(
            f"'{value}' cannot be a name; use up to 64 letters, digits and _, a letter first"
        )
    return value


def listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def number(**bounds: float) -> tuple[Any, ...]:
    """Annotations for a bounded number: `Annotated[float, *number(ge=0)]`."""
    return Field(**bounds), BeforeValidator(_number)  # type: ignore[call-overload]


# Bounds of a million and more only keep sums and products finite.
Real = Annotated[float, *number()]
Positive = Annotated[float, *number(gt=0, le=1e15)]
NonNegative = Annotated[float, *number(ge=0, le=1e15)]
Fraction = Annotated[float, *number(ge=0, le=1)]
Energy = Annotated[float, *number(ge=-1e6, le=1e6)]
Position = Annotated[int, *number(ge=-1e6, le=1e6)]
Natural = Annotated[int, *number(ge=0)]
Count = Annotated[int, *number(ge=1)]
Name = Annotated[str, AfterValidator(_name)]
Dna = Annotated[str, AfterValidator(dna.clean)]
Words = Annotated[tuple[str, ...], BeforeValidator(listed, json_schema_input_type=list[str] | str)]
FileName = Annotated[str, AfterValidator(_file_name)]
Replicates = Annotated[Count, within(limits.REPLICATES)]
Changes = dict[str, Any]
Values = list[Any] | dict[str, Any]
