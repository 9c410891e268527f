"""Futures made of stretches of the past."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fofcore.arrays import Floats
from fofcore.markets.base import BLOCK_SIZE, Block, MarketPaths, integers
from fofcore.study import History
from fofcore.study.markets import DEFAULT_INFLATION


@dataclass(frozen=True)
class Bootstrap:
    """The circular block bootstrap: the end wraps round, so each period is drawn equally often."""

    settings: History

    @cached_property
    def _yearly_logs(self) -> Floats:
        """Log growth over the year from each period on, shape (periods, assets + inflation)."""
        s = self.settings
        logs = np.log1p(np.array(list(s.returns.values())).T)
        steady = np.log1p(DEFAULT_INFLATION) / s.periods_per_year
        prices = (
            np.full(len(logs), steady) if s.price_changes is None else np.log1p(s.price_changes)
        )
        logs = np.column_stack([logs, prices])
        yearly: Floats = np.sum([np.roll(logs, -k, axis=0) for k in range(s.periods_per_year)], 0)
        for column, target in enumerate([*map(s.expected_returns.get, s.returns), s.inflation]):
            if target is not None:
                yearly[:, column] += np.log1p(target) - yearly[:, column].mean()
        return yearly

    def volatilities(self) -> Floats:
        volatilities: Floats = self._yearly_logs[:, :-1].std(axis=0)
        return volatilities

    def simulate(self, block: Block, years: int) -> MarketPaths:
        s, periods = self.settings, len(self._yearly_logs)
        stretch, offset = np.divmod(np.arange(years), s.block_years)
        starts = integers(block.bits(), periods, (stretch[-1] + 1, BLOCK_SIZE))
        drawn = (starts[stretch] + offset[:, None] * s.periods_per_year) % periods
        logs = self._yearly_logs[drawn].transpose(0, 2, 1)
        return MarketPaths.first(
            block.size,
            np.exp(logs[:, :-1]),
            log_prices=logs[:, -1].cumsum(axis=0),
            log_wages=(logs[:, -1] + np.log1p(s.real_wage_growth)).cumsum(axis=0),
        )
