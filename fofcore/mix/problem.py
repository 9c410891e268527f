"""From a study to the terminal wealth of its strategies."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fofcore.arrays import Floats, blend, shares
from fofcore.errors import InputError
from fofcore.markets.base import Block, Part
from fofcore.markets.roles import asset_roles
from fofcore.mix.recursion import Paths, Recursion
from fofcore.mix.strategies import Strategy, candidates
from fofcore.scenarios import Scenarios, join
from fofcore.study import Study
from fofcore.workspace import Workspace, fingerprint

_STEPS: dict[Part, str] = {
    "fit": "Running the strategies",
    "validation": "Testing on independent futures",
}


class MixProblem:
    """Strategies on a study's scenarios: those of its grids, unless others are given."""

    def __init__(
        self, study: Study, workspace: Workspace, strategies: Sequence[Strategy] | None = None
    ) -> None:
        self.study = study
        self.workspace = workspace
        self.scenarios = Scenarios(study, workspace)
        self.roles = asset_roles(study)
        self.strategies = candidates(study) if strategies is None else tuple(strategies)
        rules = [strategy.rule for strategy in self.strategies]
        self.key = fingerprint(self.scenarios.key, self.roles, rules, study.deficits)
        """Stands for all that the strategies' wealth depends on, but for the capital."""

    @cached_property
    def recursion(self) -> Recursion:
        return Recursion(
            [strategy.rule for strategy in self.strategies],
            self.roles,
            self.scenarios.medians().claims,
            borrow_cash=self.study.deficits == "borrow_cash",
        )

    def held(self, weights: Floats) -> tuple["MixProblem", Floats]:
        """Return the problem of just the strategies that a mix holds, and their weights."""
        weights = shares(weights, "weights", "strategy", len(self.strategies))
        chosen = np.flatnonzero(weights)
        strategies = [self.strategies[index] for index in chosen]
        return MixProblem(self.study, self.workspace, strategies), weights[chosen]

    def wealth(self, part: Part, remember: bool = True) -> Floats:
        """Return terminal wealth, shape (scenarios, strategies).

        Pass `remember=False` for a trial that would only push useful matrices out of the cache.
        """
        recursion, capital = self.recursion, self.study.capital

        def compute(block: Block) -> Floats:
            market = self.scenarios.market(block)
            claims = self.scenarios.claims(block, market)
            wealth = recursion.terminal_wealth(capital, market.returns, claims)
            if not np.isfinite(wealth).all():
                raise InputError(
                    "Wealth grows beyond what a computer can count. Check that returns are "
                    "fractions (0.05 for 5%) and that the market's assumptions are plausible."
                )
            return wealth

        def recall(block: Block) -> Floats:
            key = fingerprint(self.key, capital, block)
            return self.workspace.remember("wealth", key, lambda: compute(block))

        pieces = self.scenarios.each(part, _STEPS[part], recall if remember else compute)
        return join(pieces, self.scenarios.blocks(part)).T

    def paths(self, block: Block, weights: Floats) -> Paths:
        """Return a mix year by year in one block. Best called on a problem from `held`."""
        market = self.scenarios.market(block)
        claims = self.scenarios.claims(block, market)
        return self.recursion.paths(self.study.capital, market.returns, claims, weights)

    def initial_allocation(self, weights: Floats) -> dict[str, float]:
        """Return today's share of each asset in a mix."""
        allocation = blend(self.recursion.initial_allocations(self.study.capital).T, weights)
        return dict(zip(self.roles.assets, allocation.tolist(), strict=True))
