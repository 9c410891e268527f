"""The optimal fund of funds of a study, measured on independent scenarios."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fofcore.arrays import Floats, blend
from fofcore.mix.optimizer import minimize_cvar
from fofcore.mix.problem import MixProblem
from fofcore.mix.strategies import Strategy
from fofcore.risk import (
    Estimate,
    estimate_chance,
    estimate_cvar,
    estimate_median,
    var_and_cvar,
)
from fofcore.study import Study
from fofcore.words import percent
from fofcore.workspace import Workspace, fingerprint

THIN_TAIL = 50
PAPER_DELTAS = (0.8, 0.9, 0.95, 0.975, 0.99)


@dataclass(frozen=True)
class Outcome:
    """How a strategy or a mix ends, in the horizon's money. A positive CVaR is a deficit."""

    cvar: Estimate
    chance_of_running_out: Estimate
    median_wealth: Estimate

    @classmethod
    def measure(cls, wealth: Floats, delta: float) -> "Outcome":
        return cls(
            estimate_cvar(wealth, delta),
            estimate_chance(int((wealth < 0).sum()), len(wealth)),
            estimate_median(wealth),
        )


@dataclass(frozen=True)
class StrategyResult:
    """A strategy's weight in the mix, and its CVaR if it ran the whole fund."""

    name: str
    family: str
    parameters: Mapping[str, float | str]
    weight: float
    cvar: float
    cvar_in_sample: float


@dataclass(frozen=True)
class MixResult:
    """The optimal mix. Money is in the study's unit, at the horizon unless said otherwise.

    Attributes:
        outcome: Of the mix, on the validation scenarios (with none, on the fitting ones).
        best_single: The strategy with the lowest CVaR on those same scenarios.
        initial_allocation: Today's share of each asset.
        price_index: The median price index at the horizon. Divide by it for today's money.
        scenarios, validation: How many of each were used.
        warnings: What a reader should know before trusting the figures.
    """

    strategies: tuple[StrategyResult, ...] = field(repr=False)
    outcome: Outcome
    var: float
    cvar_in_sample: float
    best_single: StrategyResult
    best_single_outcome: Outcome
    initial_allocation: Mapping[str, float]
    price_index: float
    scenarios: int
    validation: int
    warnings: tuple[str, ...]

    @property
    def weights(self) -> dict[str, float]:
        """The share of every strategy by name, those of 0 included."""
        return {strategy.name: strategy.weight for strategy in self.strategies}

    @property
    def cvar(self) -> float:
        return self.outcome.cvar.value

    @property
    def cvar_interval(self) -> tuple[float, float]:
        """The 95% confidence interval of `cvar`."""
        return self.outcome.cvar.low, self.outcome.cvar.high

    @property
    def holdings(self) -> list[StrategyResult]:
        """The strategies in the mix, largest first."""
        return sorted((s for s in self.strategies if s.weight > 0), key=lambda s: -s.weight)

    def to_dict(self) -> dict[str, Any]:
        """Return what `fofcore optimize --json` prints."""
        chance, median = self.outcome.chance_of_running_out, self.outcome.median_wealth
        best = self.best_single_outcome.cvar
        return {
            "weights": self.weights,
            "cvar": self.cvar,
            "cvar_interval": list(self.cvar_interval),
            "cvar_in_sample": self.cvar_in_sample,
            "var": self.var,
            "chance_of_running_out": chance.value,
            "chance_of_running_out_interval": [chance.low, chance.high],
            "median_wealth": median.value,
            "median_wealth_interval": [median.low, median.high],
            "best_single": {
                "name": self.best_single.name,
                "cvar": best.value,
                "cvar_interval": [best.low, best.high],
            },
            "initial_allocation": dict(self.initial_allocation),
            "price_index": self.price_index,
            "scenarios": self.scenarios,
            "validation": self.validation,
            "warnings": list(self.warnings),
            "strategies": [{**vars(s), "parameters": dict(s.parameters)} for s in self.strategies],
        }


def optimize(study: Study | None = None, *, workspace: Workspace | None = None) -> MixResult:
    """Find the study's optimal mix of strategies. Without a study, that of the example."""
    problem = MixProblem(study or Study(), workspace or Workspace())
    key = fingerprint("optimum", problem.study.digest())
    return problem.workspace.remember("results", key, lambda: _optimize(problem))


def weights_of(result: MixResult) -> Floats:
    """Return the weights in the order of the study's strategies."""
    return np.array([strategy.weight for strategy in result.strategies])


def _optimize(problem: MixProblem) -> MixResult:
    study, scenarios = problem.study, problem.scenarios
    wealth = problem.wealth("fit")
    solution = minimize_cvar(wealth, study.delta)
    fitted = measured = _column_cvars(wealth, study.delta)
    if scenarios.measured == "validation":
        del wealth
        wealth = problem.wealth("validation")
        measured = _column_cvars(wealth, study.delta)
    strategies = tuple(map(_result, problem.strategies, solution.weights, measured, fitted))
    mixed, best = blend(wealth, solution.weights), int(np.argmin(measured))
    return MixResult(
        strategies=strategies,
        outcome=Outcome.measure(mixed, study.delta),
        var=var_and_cvar(mixed, study.delta)[0],
        cvar_in_sample=solution.cvar,
        best_single=strategies[best],
        best_single_outcome=Outcome.measure(wealth[:, best], study.delta),
        initial_allocation=problem.initial_allocation(solution.weights),
        price_index=float(scenarios.medians().prices[-1]),
        scenarios=scenarios.counts["fit"],
        validation=scenarios.counts["validation"],
        warnings=tuple(cautions(problem)),
    )


def _column_cvars(wealth: Floats, delta: float) -> list[float]:
    return [var_and_cvar(column, delta)[1] for column in wealth.T]


def _result(strategy: Strategy, weight: float, cvar: float, fitted: float) -> StrategyResult:
    return StrategyResult(
        strategy.name, strategy.family, strategy.parameters, float(weight), cvar, fitted
    )


def tail_cautions(count: int, delta: float) -> list[str]:
    """Return warnings about a tail that is too thin, or that is hardly a tail."""
    notes = []
    if (tail := round(count * (1 - delta), 6)) < THIN_TAIL:
        notes.append(
            f"The tail holds only {tail:.3g} of {count:,} scenarios, fewer than {THIN_TAIL}, so "
            "the mix and its figures are uncertain. Use more scenarios or a lower δ."
        )
    if delta < 0.5:
        notes.append(
            f"δ = {percent(delta)} averages the worst {percent(1 - delta)} of scenarios. For the "
            f"worst {percent(delta)}, use δ = {1 - delta:.6g}."
        )
    return notes


def cautions(problem: MixProblem) -> list[str]:
    """Return what a reader should know before trusting a study's figures."""
    counts = problem.scenarios.counts
    notes = tail_cautions(min(filter(None, counts.values())), problem.study.delta)
    if not counts["validation"]:
        notes.append(
            "There are no validation scenarios: the mix is measured in sample, on the scenarios "
            "that it was fitted to, which flatters it."
        )
    return notes


def allocation_by_delta(
    study: Study, workspace: Workspace, deltas: Sequence[float] = PAPER_DELTAS
) -> dict[float, dict[str, float]]:
    """Return today's optimal allocation at each level: the paper's Figure 6."""
    problem = MixProblem(study, workspace)

    def compute() -> dict[float, dict[str, float]]:
        wealth = problem.wealth("fit")
        solutions = workspace.map("Solving each level", lambda d: minimize_cvar(wealth, d), deltas)
        allocations = [problem.initial_allocation(solution.weights) for solution in solutions]
        return dict(zip(deltas, allocations, strict=True))

    key = fingerprint("by delta", problem.key, study.capital, deltas)
    return workspace.remember("results", key, compute)
