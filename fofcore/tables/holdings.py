"""The search's asset classes, a row each. A workbook that the search wrote also gives its goals."""

from typing import Any

import numpy as np

from fofcore.errors import InputError
from fofcore.study.search import AssetClass, Search, Target
from fofcore.tables.grid import Source
from fofcore.tables.options import ReadOptions
from fofcore.tables.reader import read_grids, read_table
from fofcore.tables.reading import Preview, Reading
from fofcore.tables.table import Table
from fofcore.tables.units import read_rates
from fofcore.words import listing, percent

HOLDINGS, TARGETS, REVISIONS = "Holdings", "Targets", "Revisions"
_NAMES = r"(asset )?class|assets?( name)?|name"
_AMOUNTS = r"(market )?value( .*)?|amount( .*)?"
_SHARES = {
    "share": r"(current |today s )?(share|weight|allocation)( today)?|today",
    "at_least": r"at least|min(imum)?( share| weight)?|lower( bound| limit)?",
    "at_most": r"at most|max(imum)?( share| weight)?|upper( bound| limit)?",
    "step": r"(grid )?step",
    "turnover": r"(max(imum)? )?turnover( .*)?",
}


def read_holdings(source: Source, options: ReadOptions) -> Reading:
    sheets = {grid.sheet: grid.height for grid in read_grids(source, options)}
    own = options.replace(sheet=HOLDINGS) if HOLDINGS in sheets and not options.sheet else options
    table = read_table(source, own)
    classes = Search(classes=tuple(_classes(table))).classes or ()
    goals: dict[str, Any] = {}
    if TARGETS in sheets:
        goals["targets"] = _targets(read_table(source, options.replace(sheet=TARGETS)))
    if sheets.get(REVISIONS) == 1:
        goals["revision_years"] = []
    elif REVISIONS in sheets:
        revisions = read_table(source, options.replace(sheet=REVISIONS))
        goals["revision_years"] = revisions.numbers(_column(revisions, "year", "year")).tolist()
    read = ["targets"] * (TARGETS in sheets) + ["revision years"] * (REVISIONS in sheets)
    names, shares = [c.name for c in classes], [c.share for c in classes]
    return Reading(
        summary=f"{listing([f'{len(classes)} asset classes', *read])}.",
        notes=tuple(table.notes),
        facts={"classes": [dict(c) for c in classes], **goals},
        preview=Preview("Asset class", names, "Share", {"Today": shares}, bars=True, percent=True),
        changes=lambda study: {"search": study.search.replace(classes=classes, **goals)},
        tables={
            "Limits": {
                "Asset class": names,
                "Bounds": [f"{percent(c.at_least)} to {percent(c.at_most)}" for c in classes],
                "Step": [percent(c.step) for c in classes],
                "Turnover a year": [percent(c.turnover) for c in classes],
                "Group": [c.group for c in classes],
            }
        },
    )


def _column(table: Table, pattern: str, heading: str) -> int:
    if len(found := table.find(pattern)) != 1:
        raise InputError(
            f"One column must be headed '{heading}' in {table.whereabouts}. Name it so."
        )
    return found[0]


def _classes(table: Table) -> list[AssetClass]:
    names = _column(table, _NAMES, "Asset class")
    given = {k: _column(table, p, k.replace("_", " ")) for k, p in _SHARES.items() if table.find(p)}
    rates = read_rates(table, list(given.values()), 1.0, 1.0001) if given else []
    values, used = dict(zip(given, np.round(rates, 12), strict=True)), [names, *given.values()]
    if "share" not in given:
        used.append(column := _column(table, _AMOUNTS, "Share' or 'Amount"))
        amounts = table.numbers(column)
        table.require((amounts >= 0) & amounts.any(), column, "is no holding. Correct the cell.")
        values["share"] = amounts / amounts.sum()
        table.notes.append("The amounts give the shares only. The capital is set apart.")
    if table.find("group"):
        used.append(column := _column(table, "group", "Group"))
        values["group"] = table.numbers(column)
    if missing := [key.replace("_", " ") for key in (*_SHARES, "group") if key not in values]:
        table.notes.append(f"There is no column for {listing(missing)}, so the defaults hold.")
    if unused := [f"'{name}'" for at, name in enumerate(table.names) if at not in used]:
        table.notes.append(f"Not used: {listing(unused)}.")
    classes = []
    for row, name in enumerate(table.columns[names].to_pylist()):
        try:
            cells: dict[str, Any] = {key: float(column[row]) for key, column in values.items()}
            classes.append(AssetClass(name=name, **cells))
        except InputError as error:
            raise InputError(f"Row {table.rows[row]}, {error}") from None
    return classes


def _targets(table: Table) -> list[dict[str, Any]]:
    years = table.numbers(_column(table, r"(over )?years", "Years"))
    (rates,) = read_rates(table, [_column(table, r"(yearly |target )?return", "Return")], 0.3, 0.3)
    (weights,) = read_rates(table, [_column(table, "weight", "Weight")], 1.0, 1.0001)
    rows = np.round([years, rates, weights], 12).T.tolist()
    return [dict(Target(**dict(zip(Target.model_fields, row, strict=True)))) for row in rows]
