"""Tables typed or pasted on the page. They go through the same reader as a file."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from fofcore.dashboard import show, state, uploads
from fofcore.study import Assumptions
from fofcore.study.examples import invented_scheme
from fofcore.tables.grid import Source
from fofcore.words import percent
from fofcore.workspace import fingerprint

_HEADINGS = {
    "claims": ("Year", "Benefits", "Contributions"),
    "members": ("Age", "Sex", "Count", "Yearly pension"),
}
Cells = list[list[str]]


def _sheet(key: str, headings: Sequence[str], rows: Cells, **options: Any) -> Cells:
    """Return the cells of an editor, without its empty rows. All are text, as in a file."""
    frame = pd.DataFrame(rows, columns=[f"c{at}" for at in range(len(headings))], dtype="string")
    labels = dict(zip(frame.columns, headings, strict=True))
    edited = st.data_editor(
        frame,
        key=f"{key}_{fingerprint(headings, rows)[:12]}",
        column_config=labels,
        hide_index=True,
        placeholder="",
        **options,
    )
    cells = [[cell.strip() for cell in row] for row in edited.fillna("").to_numpy().tolist()]
    return [row for row in cells if any(row)]


def _review(kind: str, rows: Iterable[Sequence[str]]) -> None:
    text = io.StringIO()
    csv.writer(text, delimiter="\t").writerows(rows)
    source = Source("The table", text.getvalue().encode())
    uploads.review(kind, source, "typed", fingerprint(source.data))


def pensions(kind: str) -> None:
    """A table of cash flows or of members. Columns that stay empty are dropped."""
    show.note("Type, or copy cells from a spreadsheet, click the first cell and paste.")
    headings = _HEADINGS[kind]
    if rows := _sheet(f"typed_{kind}", headings, [[""] * len(headings)] * 5, num_rows="dynamic"):
        used = [at for at in range(len(headings)) if any(row[at] for row in rows)]
        _review(kind, ([row[at] for at in used] for row in [list(headings), *rows]))


def assumptions() -> None:
    """Assets and their correlations, starting from those in use or else from invented ones."""
    market = state.study().market
    if not isinstance(market, Assumptions):
        show.note(
            "These starting values are invented. Type over them in percent, and add or delete rows."
        )
        market = invented_scheme().market
    assert isinstance(market, Assumptions)
    means = ["geometric", "arithmetic"]
    mean = st.radio("The expected returns are", means, means.index(market.mean), horizontal=True)
    start = [[a.name, percent(a.expected_return), percent(a.volatility)] for a in market.assets]
    start.append(["Inflation", percent(market.inflation), percent(market.inflation_volatility)])
    start.append(["Wage growth", percent(market.wage_growth), ""])
    rows = _sheet(
        "typed_assets", ("Asset", "Expected return", "Volatility"), start, num_rows="dynamic"
    )
    if any("%" in cell for row in rows for cell in row[1:]):  # if not, the reader judges by size
        for row in rows:
            row[1:] = [f"{cell.rstrip('%')}%" if cell else "" for cell in row[1:]]

    names = [row[0] for row in rows if row[0] != "Wage growth"]
    known = [*market.asset_names, "Inflation"][: len(market.correlations)]

    def correlation(first: str, second: str) -> str:
        if first in known and second in known:
            return f"{market.correlations[known.index(first)][known.index(second)]:.10g}"
        return "1" if first == second else "0"

    show.note("Correlations. The lower triangle is enough.")
    triangle = [
        [name, *(correlation(name, other) if at <= row else "" for at, other in enumerate(names))]
        for row, name in enumerate(names)
    ]
    matrix = _sheet("typed_correlations", ("Asset", *names), triangle, disabled=["c0"])
    for row in rows + matrix:  # no rate or correlation has thousands, so a comma is a decimal mark
        row[1:] = [cell.replace(",", ".") for cell in row[1:]]
    headings = ("Asset", f"Expected return ({mean})", "Volatility")
    _review("assumptions", [headings, *rows, [], ("Correlations", *names), *matrix])
