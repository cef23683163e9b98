"""Ranges to draw settings from, and distributions over whole promoters."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, model_validator

from mprasweep import limits
from mprasweep.schema.fields import (
    Count,
    Fraction,
    Name,
    Natural,
    NonNegative,
    Real,
    Settings,
    Words,
    number,
    setting,
    within,
)


class Span(Settings):
    first: Real | None = setting("The lowest value.", None, alias="from")
    last: Real | None = setting("The highest value.", None, alias="to")
    scale: Literal["linear", "log"] = setting("The scale on which values are even.", "linear")
    whole: bool = setting("Draw whole numbers only, as for a setting that takes no other.", False)

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if getattr(self, "values", None) is not None:
            if self.first is not None or self.last is not None:
                raise ValueError("give either values, or from and to")
        elif self.first is None or self.last is None or self.first > self.last:
            raise ValueError("give from and to, the lower first")
        elif self.scale == "log" and self.first <= 0:
            raise ValueError("a log scale needs both ends above 0")
        return self


class Varied(Span):
    path: Words = setting("The dotted path of a setting, or several to move together.", ())
    values: Annotated[list[Any], within(limits.SAMPLED_POINTS)] | None = setting(
        "In place of a range: its value at each point of the axis.", None
    )
    label: str | None = setting("What plots call it.", None)


def _as_span(value: Span | float) -> Span:
    return value if isinstance(value, Span) else Span.model_validate({"from": value, "to": value})


Drawn = Annotated[Span | Real, AfterValidator(_as_span)]


class SiteKind(Settings):
    count: Annotated[float, *number(ge=0, le=limits.FACTORS.most - 1)] = setting(
        "Mean sites a promoter, by Poisson."
    )
    centre: Drawn = setting("Where a site's middle lies. Like the next four, a range or a number.")
    width: Drawn = setting("Its length.", unit="bp")
    cost: Drawn = setting("The mean cost of a mutation in it.", unit="kBT")
    weight: Drawn = setting("The odds that it is bound, with nothing else there.")
    interaction: Drawn | None = setting(
        "Its energy with RNAP: below 0 for an activator. Without it, it keeps RNAP off.",
        None,
        "kBT",
    )
    unevenness: NonNegative = setting(
        "How costs differ along a site: their SD over their mean.", 0.0
    )


class Ensemble(Settings):
    scenario: dict[str, Any] = setting("What its promoters share, as a scenario with `rnap`.", {})
    length: Annotated[Count, within(limits.PROMOTER_LENGTH)] = setting("Of a promoter.", 160, "bp")
    tss: Natural = setting("The index of its start site.", 115)
    gc: Fraction = setting("The share of G and C in its random bases.", 0.5)
    rnap_temperature: Annotated[float, *number(gt=0)] = setting(
        "Bases under RNAP are drawn by exp(−energy / this), so less gives a better match.",
        1.0,
        "kBT",
    )
    sites: dict[Name, SiteKind] = setting(
        "Kinds of site. `repressor` gives repressor1, and so on.", {}
    )
    vary: dict[Name, Varied] = setting(
        "Settings to draw for each promoter, as in a sampled axis.", {}
    )
