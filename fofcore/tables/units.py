"""What a column's numbers are counted in: thousands or millions, percent or fractions."""

import re
from collections.abc import Sequence

import numpy as np

from fofcore.arrays import Floats
from fofcore.tables.options import AmbiguousInputError
from fofcore.tables.table import PERCENT_MARK, Table
from fofcore.words import Unit

_UNIT_WORDS: dict[Unit, str] = {
    "billion": r"\b(bn|billions?|mrd)\b",
    "million": r"\b(mn|mio|millions?|meur|musd)\b|([€$£]|\beur|\busd|\bgbp) ?m\b|\(m\)|\bm[€$£]",
    "thousand": r"\b(thousands?|keur|teur)\b|[€$£'(] ?000s?\b|[€$£] ?k\b",
}
PERCENT_CHOICES = {True: "Percentages: 5 means 5%", False: "Fractions: 0.05 means 5%"}


def heading_unit(text: str) -> Unit | None:
    """Return the unit that headings or a title name, if any."""
    text = text.replace("_", " ")
    found = [unit for unit, words in _UNIT_WORDS.items() if re.search(words, text, re.IGNORECASE)]
    if len(found) > 1:
        raise AmbiguousInputError(
            "The headings name several units. Which holds?", "amounts_in", found
        )
    return found[0] if found else None


def bare_name(heading: str) -> str:
    """Return a heading without its mark of percent."""
    return PERCENT_MARK.sub("", heading).strip() or heading


def read_rates(
    table: Table,
    columns: Sequence[int],
    fraction_up_to: float,
    percent_from: float = np.inf,
    gaps: str | None = None,
) -> list[Floats]:
    """Return columns of rates as fractions.

    Percent signs in cells decide first, then the `percent` option, then a mark in the heading.
    Unmarked columns go together, by the typical size of the largest: fractions up to
    `fraction_up_to`, percent from `percent_from`, and a question in between.
    """
    parsed = {column: table.rates(column, gaps) for column in columns}
    values = {column: numbers for column, (numbers, _) in parsed.items()}
    unsigned = [column for column, (_, signed) in parsed.items() if not signed]
    told = table.options.percent
    headed = [column for column in unsigned if PERCENT_MARK.search(table.names[column])]
    unmarked = [column for column in unsigned if column not in headed]

    def ask(group: list[int], sign: str) -> AmbiguousInputError:
        column = max(group, key=lambda column: _typical(values[column]))
        question = (
            f"Column '{table.names[column]}' {sign} values around {_typical(values[column]):.2g}. "
            "Are they percentages or fractions?"
        )
        return AmbiguousInputError(question, "percent", PERCENT_CHOICES)

    if told is not None:
        in_percent = unsigned if told else []
    else:
        # A workbook stores a cell that shows 5% as 0.05, whatever its heading says.
        if headed and 0 < max(_typical(values[c]) for c in headed) < fraction_up_to / 2:
            raise ask(headed, "is headed as percent, but has")
        size = max((_typical(values[column]) for column in unmarked), default=0)
        if fraction_up_to < size < percent_from:
            raise ask(unmarked, "has")
        in_percent = headed + (unmarked if size >= percent_from else [])
        if unmarked:
            meaning = PERCENT_CHOICES[size >= percent_from]
            table.notes.append(
                f"Rates without a % sign were read as {meaning[0].lower()}{meaning[1:]}."
            )
    return [values[column] / (100 if column in in_percent else 1) for column in columns]


def _typical(values: Floats) -> float:
    """Return a size that one faulty cell cannot set."""
    sizes = np.abs(values[~np.isnan(values)])
    return float(np.quantile(sizes, 0.75, method="lower")) if len(sizes) else 0.0
