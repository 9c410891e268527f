"""The candidate strategies. All four families follow one rule:

risky amount = (start - slope·t)·w + clip(multiplier·(w - floor_t), 0, cap·w)
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

from fofcore.errors import InputError
from fofcore.study import Study
from fofcore.study.strategies import Family
from fofcore.words import asset_label, percent


@dataclass(frozen=True)
class Rule:
    """The terms of the common rule. What is not risky is safe, or held in `asset` if given."""

    start: float = 0.0
    slope: float = 0.0
    multiplier: float = 0.0
    floor_rate: float = 0.0
    cap: float = 0.0
    asset: str | None = None


@dataclass(frozen=True)
class Strategy:
    """One candidate, with its `parameters` in the paper's notation."""

    name: str
    family: Family
    parameters: Mapping[str, float | str]
    rule: Rule


def buy_and_hold(asset: str) -> Strategy:
    name = f"Buy and hold: {asset_label(asset)}"
    return Strategy(name, "buy_and_hold", {"asset": asset}, Rule(asset=asset))


def fixed_proportions(risky: float) -> Strategy:
    name = f"Keep {percent(risky)} risky (fixed proportions)"
    return Strategy(name, "fixed_proportions", {"risky": risky}, Rule(start=risky))


def target_date(start: float, end: float, years: int) -> Strategy:
    name = f"Glide from {percent(start)} to {percent(end)} risky (target date)"
    slope = (start - end) / years
    return Strategy(name, "target_date", {"a": start, "b": slope}, Rule(start=start, slope=slope))


def cppi(multiplier: float, rate: float, cap: float) -> Strategy:
    limit = "" if cap == 1 else f", at most {percent(cap)} risky"
    name = f"Protect the floor, {multiplier:g}× cushion, {percent(rate)} discount{limit} (CPPI)"
    rule = Rule(multiplier=multiplier, floor_rate=rate, cap=cap)
    return Strategy(name, "cppi", {"m": multiplier, "r": rate, "l": cap}, rule)


def candidates(study: Study) -> tuple[Strategy, ...]:
    """Return every strategy of the study's grids."""
    grids, years = study.strategies, study.years
    held = study.market.asset_names if grids.buy_and_hold is None else grids.buy_and_hold
    strategies = (
        *map(buy_and_hold, held),
        *map(fixed_proportions, grids.fixed_risky),
        *(
            target_date(a, a * end, years)
            for a, end in product(grids.target_start, grids.target_end)
        ),
        *(
            cppi(*terms)
            for terms in product(grids.cppi_multipliers, grids.cppi_rates, grids.cppi_caps)
        ),
    )
    if len({strategy.name for strategy in strategies}) < len(strategies):
        raise InputError("Two values in a grid are too alike to name. Remove one.", "strategies")
    return strategies
