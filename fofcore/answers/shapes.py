"""The forms that an answer takes."""

from dataclasses import dataclass

Rows = list[dict[str, str]]


@dataclass(frozen=True)
class Headline:
    """A figure, with what it measures and a line of detail."""

    label: str
    value: str
    detail: str
