"""Stresses laid over simulated markets, so that the random numbers stay the same."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fofcore.markets.base import MarketPaths
from fofcore.markets.roles import asset_roles
from fofcore.study import PaperMarket, Stress, Study


def with_shifted_yields(market: PaperMarket, shift: float) -> PaperMarket:
    yields = ("short_rate", "bond_yield", "long_run_short_rate", "long_run_bond_yield")
    return market.replace(**{name: getattr(market, name) + shift for name in yields})


@dataclass(frozen=True)
class Shock:
    """What a stress does to paths. `study` has its yields shifted already, if it calls for that."""

    study: Study
    stress: Stress

    def __call__(self, paths: MarketPaths) -> MarketPaths:
        stress, market = self.stress, self.study.market
        risky = np.isin(market.asset_names, self._exposed)
        returns = paths.returns.copy()
        shifts = np.where(risky, stress.risky_returns, stress.safe_returns).astype(np.float32)
        if shifts.any():
            returns[: stress.years] = np.maximum(returns[: stress.years] + shifts[:, None], 0)
        returns[0, risky] *= 1 - stress.crash
        if stress.yields and isinstance(market, PaperMarket):
            jump = (1 + market.bond_yield) / (1 + market.bond_yield - stress.yields)
            returns[0, market.asset_names.index("bonds")] *= jump**-market.bond_duration
        lasted = np.minimum(np.arange(1, len(returns) + 1), stress.years)[:, None]
        return MarketPaths(
            returns,
            paths.log_prices + (lasted * np.log1p(stress.inflation)).astype(np.float32),
            paths.log_wages
            + (lasted * np.log1p(stress.inflation + stress.wages)).astype(np.float32),
        )

    @cached_property
    def _exposed(self) -> tuple[str, ...]:
        return asset_roles(self.study).exposed
