"""The forms that an answer takes."""

from dataclasses import dataclass

from fofcore.study import Study

Rows = list[dict[str, str]]


@dataclass(frozen=True)
class Headline:
    """A figure, with what it measures and a line of detail."""

    label: str
    value: str
    detail: str


def deficit_unit(study: Study) -> str:
    """The unit of a CVaR that is given as a signed number."""
    return f"{study.money.label} in {study.date(study.years)}; positive is a deficit"
