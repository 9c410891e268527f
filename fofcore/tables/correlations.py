"""The correlations beside or below a table of assumptions: finding, checking and repairing them."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from fofcore.arrays import Floats
from fofcore.errors import InputError
from fofcore.markets.correlation import nearest_correlation
from fofcore.study.markets import EIGENVALUE_ROUNDING
from fofcore.tables.names import row_names
from fofcore.tables.options import AmbiguousInputError
from fofcore.tables.table import Table
from fofcore.words import listing


def heading_key(name: str) -> str:
    return " ".join(re.sub(r"^corr(elation)?[\W_]+(with )?", "", name.casefold()).split())


def find_correlations(
    tables: list[Table], assets: list[str], inflation: list[str]
) -> tuple[list[str], Floats]:
    """Return the factors that have correlations, and their matrix. A triangle is enough."""

    def known(table: Table) -> int:
        return sum(heading_key(name) in map(heading_key, table.names) for name in assets)

    first = tables[0]
    numbers = {str(at): name for at, name in enumerate(row_names(first), start=1)}
    tables[0] = replace(first, names=[numbers.get(name, name) for name in first.names])
    most = max(map(known, tables))
    rivals = [table for table in tables if known(table) == most][: None if most else 1]
    chosen = first.options.correlation_table or 0
    if len(rivals) > 1 and not 1 <= chosen <= len(rivals):
        spots = {n: t.whereabouts for n, t in enumerate(rivals, start=1)}
        question = f"Correlations are in {listing(list(spots.values()))}. Which are to be used?"
        raise AmbiguousInputError(question, "correlation_table", spots)
    table = rivals[chosen - 1 if len(rivals) > 1 else 0]
    if not known(table):
        if len(assets) > 1 and not table.options.uncorrelated:
            raise AmbiguousInputError(
                "No correlations were found: they go in a column per asset, headed with its name. "
                "Without them, risk is likely to be understated.",
                "uncorrelated",
                {True: "Take the assets as independent"},
            )
        return assets, np.eye(len(assets))
    rows = {heading_key(name): row for row, name in enumerate(row_names(table))}
    columns = {heading_key(name): column for column, name in enumerate(table.names)}
    factors = assets + [
        n for n in inflation if heading_key(n) in rows and heading_key(n) in columns
    ]
    if missing := [
        name
        for name in factors
        if heading_key(name) not in rows or heading_key(name) not in columns
    ]:
        raise InputError(
            f"The correlations lack {listing(missing)}. Add a row and a column for each."
        )
    table = table.where(np.array([rows[heading_key(name)] for name in factors]))
    places = [columns[heading_key(name)] for name in factors]
    matrix = np.column_stack([table.rates(column, gaps="")[0] for column in places])
    if np.allclose(matrix.diagonal(), 100):
        matrix /= 100
    filled = np.where(np.isnan(matrix), matrix.T, matrix)
    for at, column in enumerate(places):
        on_diagonal = np.arange(len(places)) == at
        filled[at, at] = np.nan_to_num(filled[at, at], nan=1)
        table.require(
            ~(np.abs(matrix[:, at]) > 1) & ~np.isnan(filled[:, at]),
            column,
            "is not a correlation from −1 to 1. Correct the cell.",
        )
        table.require(~on_diagonal | (filled[:, at] == 1), column, "is on the diagonal. Make it 1.")
        table.require(
            np.abs(filled[:, at] - filled[at]) < 1e-9,
            column,
            "differs from its mirror image across the diagonal. Make them equal.",
        )
    return factors, filled


def repaired(table: Table, names: list[str], given: Floats) -> tuple[Floats, dict[str, list[Any]]]:
    """Return a valid matrix and the changes that it took, largest first. Asks before changing."""
    if np.linalg.eigvalsh(given)[0] >= -EIGENVALUE_ROUNDING:
        return given, {}
    nearest = nearest_correlation(given)
    change = np.triu(np.abs(nearest - given), 1)
    pairs = sorted(
        map(tuple, np.argwhere(change >= min(5e-4, change.max()))), key=lambda p: -change[p]
    )
    labels = [f"{names[i]} with {names[j]}" for i, j in pairs]
    moves = [
        f"{label} from {given[p]:.3f} to {nearest[p]:.3f}"
        for label, p in zip(labels, pairs, strict=True)
    ]
    offer = f"The nearest valid matrix changes {listing(moves, most=3)}."
    if not table.options.repair:
        raise AmbiguousInputError(
            f"These correlations cannot all hold at once. {offer}",
            "repair",
            {True: "Use the nearest valid matrix"},
        )
    table.notes.append(f"The correlations were not valid. {offer}")
    return nearest, {
        "Pair": labels,
        "Given": [float(given[pair]) for pair in pairs],
        "Used": [round(float(nearest[pair]), 4) for pair in pairs],
    }
