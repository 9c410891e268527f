"""The Study and its groups of settings."""

from fofcore.study.liabilities import (
    CashFlows,
    Cohort,
    Indexation,
    LifeTable,
    Members,
    Mortality,
    NoLiabilities,
    RetirementStep,
    ScenarioClaims,
)
from fofcore.study.markets import (
    AssetAssumption,
    AssetRoles,
    Assumptions,
    History,
    PaperMarket,
    ScenarioFile,
)
from fofcore.study.strategies import Grids
from fofcore.study.study import Study

__all__ = [
    "AssetAssumption",
    "AssetRoles",
    "Assumptions",
    "CashFlows",
    "Cohort",
    "Grids",
    "History",
    "Indexation",
    "LifeTable",
    "Members",
    "Mortality",
    "NoLiabilities",
    "PaperMarket",
    "RetirementStep",
    "ScenarioClaims",
    "ScenarioFile",
    "Study",
]
