"""Everything that a report shows, from the same functions as the pages."""

from dataclasses import dataclass

from fofcore.estimates import Estimate
from fofcore.mix.capital import CapitalResult, required_capital
from fofcore.mix.optimum import optimize
from fofcore.mix.outlook import Outlook, outlook
from fofcore.mix.result import MixResult
from fofcore.mix.rules import LimitCost, limit_costs
from fofcore.mix.stability import Stability, stability
from fofcore.mix.stress import (
    Sensitivity,
    StressResult,
    reverse_stress,
    sensitivities,
    stress_test,
    stressed_capital,
)
from fofcore.study import Study
from fofcore.workspace import Workspace


@dataclass(frozen=True)
class Findings:
    study: Study
    mix: MixResult
    capital: CapitalResult
    outlook: Outlook
    stresses: list[StressResult]
    stressed_capital: list[Estimate | None]
    sensitivities: list[Sensitivity]
    crash: float | None
    limit_costs: list[LimitCost]
    stability: Stability


def gather(study: Study, workspace: Workspace) -> Findings:
    parts = (part for _, part in workspace.parts("Preparing the report", range(9)))
    return Findings(
        study,
        optimize(study, workspace=next(parts)),
        required_capital(study, workspace=next(parts)),
        outlook(study, next(parts)),
        stress_test(study, next(parts)),
        stressed_capital(study, next(parts)),
        sensitivities(study, next(parts)),
        reverse_stress(study, next(parts)),
        limit_costs(study, next(parts)),
        stability(study, next(parts)),
    )
