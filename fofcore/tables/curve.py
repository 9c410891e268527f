"""Yields: a row per date and a column per maturity, or one curve with a row per maturity."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fofcore.arrays import Floats
from fofcore.errors import InputError
from fofcore.markets.nelson_siegel import LEAST_MATURITIES, fit_curve, yields_at
from fofcore.tables.grid import Source
from fofcore.tables.numbers import Mask
from fofcore.tables.options import AmbiguousInputError, ReadOptions
from fofcore.tables.reader import read_table
from fofcore.tables.reading import Preview, Reading
from fofcore.tables.table import Table
from fofcore.tables.units import bare_name, read_rates
from fofcore.words import listing, percent

_USUAL_WINDOW = datetime.timedelta(days=1826)  # the paper fits three to five years
_MOST_GAPS = 0.2
_GAPS = r"(?i:|\.|-|#?n/?a|nd|nan|null)"
_MATURITY = re.compile(
    r"(?:[a-z_ ]*?)(\d{1,3}(?:[.,]\d+)?)(?:e0)?[ _-]*"
    r"(?:(y|yrs?|years?)|(m|mos?|mths?|months?)|(w|wks?|weeks?))?(?: (?:yield|rate|spot))?",
    re.IGNORECASE,
)
_MATURITY_NAMES = r"(maturity|tenor|term)( .*)?|years( to maturity)?|months"
_YIELD_NAMES = r"(.* )?(yield|rate|spot)( .*)?"


def read_curve(source: Source, options: ReadOptions) -> Reading:
    table = read_table(source, options)
    wide = sum(bool(_MATURITY.fullmatch(bare_name(name))) for name in table.names) > 1
    years, yields, dates = _over_dates(table) if wide else _one_curve(table)
    if len(set(years)) < len(years):
        raise InputError("A maturity comes twice. Keep one of them.")
    if len(years) < LEAST_MATURITIES:
        raise InputError(
            f"It has yields at {len(years)} maturities, and a curve needs {LEAST_MATURITIES}. Add "
            "some, or choose another window."
        )
    years, yields = years[order := years.argsort()], yields[order]
    curve = fit_curve(years, yields)
    fitted = yields_at(curve, years)
    error = float(np.sqrt(np.square(fitted - yields).mean()))
    table.notes.append("The yields are taken as zero-coupon rates, compounded yearly.")
    window = f", averaged over {len(dates):,} dates from {dates[0]} to {dates[-1]}" if dates else ""
    return Reading(
        summary=f"A Nelson–Siegel curve through {len(years)} maturities{window}. It gives "
        f"{percent(fitted[-1], 2)} at {years[-1]:g} years, and misses by {100 * error:.2f} points "
        "on average.",
        notes=tuple(table.notes),
        facts={
            "maturities": years.tolist(),
            "yields": yields.tolist(),
            "fitted": fitted.tolist(),
            "dates": [date.isoformat() for date in dates],
            "rmse": error,
            **dict(curve),
        },
        preview=Preview(
            "Years to maturity",
            years.round(3).tolist(),
            "Yield",
            {"In the file": yields.tolist(), "Fitted": fitted.tolist()},
            percent=True,
        ),
        changes=lambda study: {"search": study.search.replace(curve=curve)},
    )


def _maturities(table: Table, labels: Sequence[str], heading: str = "") -> Floats:
    found = [match for label in labels if (match := _MATURITY.fullmatch(bare_name(label)))]
    sizes = np.array([float(match[1].replace(",", ".")) for match in found])
    per_year = np.array([1 if m[2] else 12 if m[3] else 52 if m[4] else 0 for m in found])
    if len(bare := sizes[per_year == 0]):
        stated = re.search(r"month|year", heading.lower())
        unit = table.options.maturities_in or (stated and f"{stated[0]}s")
        if not unit and (bare.max() > 50 or (bare.max() >= 12 and not (bare[bare > 6] % 3).any())):
            question = f"Is the maturity {bare.max():g} in years or in months?"
            raise AmbiguousInputError(question, "maturities_in", ("years", "months"))
        table.notes.append(f"Maturities without a unit were read as {unit or 'years'}.")
        per_year[per_year == 0] = 12 if unit == "months" else 1
    years: Floats = sizes / per_year
    if not ((years > 0) & (years <= 150)).all():
        raise InputError("A maturity is zero or over 150 years. Correct or remove it.")
    return years


def _yields(table: Table, columns: list[int], gaps: str | None) -> Floats:
    rates = read_rates(table, columns, 0.1, 0.5, gaps)
    for column, values in zip(columns, rates, strict=True):
        table.require(
            ~((values < -0.05) | (values > 0.6)), column, "is no yield. Correct the cell."
        )
    return np.array(rates)


def _one_curve(table: Table) -> tuple[Floats, Floats, list[datetime.date]]:
    terms = table.find(_MATURITY_NAMES)
    rates = [column for column in table.find(_YIELD_NAMES) if column not in terms]
    if len(terms) != 1 or len(rates) != 1:
        raise InputError(
            "No maturities were found. Give a date column and columns such as '3 Mo' and '10 Yr', "
            "or the two columns 'Maturity' and 'Yield'."
        )
    if table.options.window_from or table.options.window_to:
        raise InputError("It holds one curve and no dates. Leave the window out.")
    labels = table.columns[terms[0]].to_pylist()
    known = np.array([bool(_MATURITY.fullmatch(bare_name(label))) for label in labels])
    table.require(known, terms[0], "is no maturity. Write it like 10 or 6 months.")
    return _maturities(table, labels, table.names[terms[0]]), _yields(table, rates, None)[0], []


def _over_dates(table: Table) -> tuple[Floats, Floats, list[datetime.date]]:
    columns = [at for at, name in enumerate(table.names) if _MATURITY.fullmatch(bare_name(name))]
    others = [at for at in range(len(table.names)) if at not in columns]
    if not others:
        raise InputError("There is no column of dates. Add one, before the maturities.")
    when = others[0]
    if table.options.year_column or len(others) > 1:
        when = table.one("the dates", r"(.* )?date|datum|day|month|time period", "year_column")
    table.notes.extend(
        f"'{table.names[at]}' is no maturity, and is not used." for at in others if at != when
    )
    dates = np.array(table.dates(when))
    first_rows = np.unique(dates, return_index=True)[1]
    table.require(np.isin(np.arange(len(dates)), first_rows), when, "comes twice. Keep one row.")
    yields = _yields(table, columns, _GAPS)
    inside = _in_window(table, dates) & ~np.isnan(yields).all(axis=0)
    if not inside.any():
        raise InputError(
            f"No yield lies in the window. The file runs from {dates.min()} to {dates.max()}: "
            "choose dates between those."
        )
    # Averages over different dates would bend the curve, so only complete dates count.
    usable = np.isnan(yields[:, inside]).mean(axis=1) <= _MOST_GAPS
    complete = inside & ~np.isnan(yields[usable]).any(axis=0)
    names = np.array(table.names)[columns]
    if not usable.all():
        table.notes.append(f"Left out for their gaps: {listing(names[~usable].tolist())}.")
    if skipped := int((inside & ~complete).sum()):
        table.notes.append(f"{skipped:,} dates with a missing yield were left out.")
    if not (complete.any() and usable.any()):
        raise InputError("No date has a yield at every maturity. Fill the gaps in.")
    years = _maturities(table, names[usable].tolist())
    return years, yields[usable][:, complete].mean(axis=1), sorted(dates[complete])


def _in_window(table: Table, dates: NDArray[Any]) -> Mask:
    options = table.options
    last = _edge(options.window_to, end=True) if options.window_to else dates.max()
    first = _edge(options.window_from, end=False) if options.window_from else last - _USUAL_WINDOW
    if not options.window_from and dates.min() < first:
        table.notes.append("No start was chosen for the window, so it is five years long.")
    inside: Mask = (first <= dates) & (dates <= last)
    return inside


def _edge(text: str, end: bool) -> datetime.date:
    """Return the first or last day of a year, a month or a day."""
    try:
        if re.fullmatch(r"\d{4}(-\d\d){0,2}", text := text.strip()):
            period = np.datetime64(text)
            day: datetime.date = ((period + int(end)).astype("datetime64[D]") - int(end)).item()
            if 1500 <= day.year < 3000:
                return day
    except (ValueError, AttributeError):
        pass
    raise InputError(f"'{text}' is no date for the window. Write 2024, 2024-06 or 2024-06-30.")
