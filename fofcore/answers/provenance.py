"""Which parts of a study are an example's rather than a real fund's."""

from fofcore.study import (
    Members,
    PaperMarket,
    Study,
)
from fofcore.study.examples import example_with


def provenance(study: Study) -> list[str]:
    return [line for line in (market_provenance(study), members_provenance(study)) if line]


def market_provenance(study: Study) -> str:
    if isinstance(study.market, PaperMarket):
        return "The paper's market model and its default assumptions date from 2008."
    invented = example_with(study.at("market.assets"), "market.assets") not in (None, "paper")
    return "The market assumptions are invented." if invented else ""


def members_provenance(study: Study) -> str:
    if not isinstance(study.liabilities, Members):
        return ""
    match example_with(study.liabilities.cohorts, "liabilities.cohorts"):
        case "paper":
            return "The members are Finland's population of 2008, with stylised pensions."
        case str():
            return "The members are invented."
    built_in = study.liabilities.mortality.table is None
    return "Mortality is Finland's of 2007–2009, for want of the fund's own." if built_in else ""
