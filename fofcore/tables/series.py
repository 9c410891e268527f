"""Series that stand beside assets in a file, but cannot be invested in."""

from fofcore.tables.options import AmbiguousInputError
from fofcore.tables.table import Table
from fofcore.words import listing

_NO_FUND = r"(?!.*\b(link\w*|protected|bonds?|hedg\w*|swaps?|funds?|plus)\b)"
INFLATION_NAMES = rf"{_NO_FUND}.*\b(inflation|h?icp|cpi\w*|rpi|consumer prices?)\b.*|prices"
WAGE_NAMES = r".*\b(wages?|salary)\b.*|earnings (growth|inflation)"
_STATISTICS = (
    r".*\b(dividends?|earnings|discount|pe ?\d*|volume)\b.*"
    r"|.*(?<!floating )(?<!high )\b(rate|yield)"
)


def index_columns(table: Table) -> tuple[list[int], list[int]]:
    """Return the columns of inflation and of wage growth."""
    wages = table.find(WAGE_NAMES)
    return [column for column in table.find(INFLATION_NAMES) if column not in wages], wages


def confirm_assets(table: Table, assets: list[int]) -> None:
    """Ask which columns are assets, if some are headed like statistics."""
    doubtful = [i for i in table.find(_STATISTICS) if table.names[i] != table.options.yield_column]
    if not table.options.assets and len(assets) > 1 and set(doubtful) & set(assets):
        names = [table.names[column] for column in assets]
        remedy = f"Pass --assets NAME for each, from {listing(names, most=30)}."
        raise AmbiguousInputError("Which columns are assets to invest in?", "assets", names, remedy)
