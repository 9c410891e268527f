"""The monthly VEqC-GARCH model of Hilli, Koivu and Pennanen (2010), equations (3) to (5).

The seven factors are the logarithms of the short rate, the bond yield, three total return
indices, wages and prices. Yields are fractions here and percentages in the paper; only
differences of their logarithms enter, so the two agree.
"""

import math
from dataclasses import dataclass

import numpy as np

from fofcore.arrays import Compact, Floats
from fofcore.compiled import kernel
from fofcore.markets.base import BLOCK_SIZE, Block, MarketPaths, normals
from fofcore.study import PaperMarket

FACTORS = 7
MONTHS = 12

# The paper's appendix: the diagonals of A, C and D, the two entries of alpha, and Omega.
MOMENTUM = np.array([41.995, 14.807, 0, 0, 0, 96.233, 93.422]) / 100
ARCH = np.array([25.788, 29.816, 41.952, 38.588, 28.071, 31.8125, 0]) / 100
GARCH = np.array([88.301, 91.236, 86.412, 91.373, 94.117, 81.056, 0]) / 100
SPREAD_PULL = 0.01514
YIELD_PULL = -0.02119
OMEGA = 1e-6 * np.array(
    [
        [202.241, 71.004, -0.460, 0.723, -1.622, -0.015, -0.105],
        [71.004, 170.507, 30.889, 9.200, -3.682, 0.134, -0.277],
        [-0.460, 30.889, 202.430, 53.547, 54.036, 0.021, 0.199],
        [0.723, 9.200, 53.547, 25.330, 14.050, 0.003, 0.021],
        [-1.622, -3.682, 54.036, 14.050, 44.769, -0.094, 0.179],
        [-0.015, 0.134, 0.021, 0.003, -0.094, 0.010, 0.019],
        [-0.105, -0.277, 0.199, 0.021, 0.179, 0.019, 0.198],
    ]
)
STATIONARY_COVARIANCE = OMEGA / (1 - np.outer(ARCH, ARCH) - np.outer(GARCH, GARCH))


@dataclass(frozen=True)
class VeqcGarch:
    """Starts at today's yields, with no momentum and the stationary covariance."""

    settings: PaperMarket

    @property
    def drift(self) -> Floats:
        """The monthly drift of the factors, which the paper calls delta."""
        s = self.settings
        returns = (s.euro_equity_return, s.us_equity_return, s.real_estate_return)
        return np.log1p([0, 0, *returns, s.wage_growth, s.inflation]) / MONTHS

    @property
    def equilibrium(self) -> Floats:
        """The long-run log bond yield and log spread, which the paper calls gamma."""
        s = self.settings
        return np.log([s.long_run_bond_yield, s.long_run_bond_yield / s.long_run_short_rate])

    def volatilities(self) -> Floats:
        indices = np.sqrt(MONTHS * STATIONARY_COVARIANCE.diagonal()[2:5])
        return np.array([0.016, 0.009 * self.settings.bond_duration, *indices])

    def simulate(self, block: Block, years: int) -> MarketPaths:
        bits, drift, equilibrium = block.bits(), self.drift, self.equilibrium
        level = np.zeros((FACTORS, BLOCK_SIZE))
        level[:2] = np.log([[self.settings.short_rate], [self.settings.bond_yield]])
        momentum = np.zeros_like(level)
        covariance = np.repeat(STATIONARY_COVARIANCE[:, :, None], BLOCK_SIZE, axis=2)
        log_yields = np.empty((MONTHS + 1, 2, BLOCK_SIZE))
        returns = np.empty((years, 5, BLOCK_SIZE), dtype=np.float32)
        indices = np.empty((2, years, BLOCK_SIZE), dtype=np.float32)
        for year in range(years):
            noise = normals(bits, MONTHS * FACTORS)
            _advance_year(level, momentum, covariance, noise, drift, equilibrium, log_yields)
            returns[year, :2] = _fixed_income_returns(log_yields, self.settings.bond_duration)
            returns[year, 2:] = np.exp(level[2:5])
            level[2:5] = 0
            indices[:, year] = level[5:]
        return MarketPaths.first(block.size, returns, log_prices=indices[1], log_wages=indices[0])


def _fixed_income_returns(log_yields: Floats, duration: float) -> tuple[Floats, Floats]:
    """Compound a year of monthly money-market and bond returns (the paper's section 5.1)."""
    yields = np.exp(log_yields)
    short, long = yields[:, 0], yields[:, 1]
    revaluation = np.exp(-duration * np.diff(np.log1p(long), axis=0))
    return np.exp(short[:-1].mean(axis=0)), (long[:-1] / MONTHS + revaluation).prod(axis=0)


@kernel
def _advance_year(
    level: Floats,
    momentum: Floats,
    covariance: Floats,
    noise: Compact,
    drift: Floats,
    equilibrium: Floats,
    log_yields: Floats,
) -> None:
    """Take twelve steps in place, and write the yields at the 13 month ends to `log_yields`.

    Every innermost loop runs over scenarios, so that it compiles to vector instructions. Only
    the lower triangle of `covariance` is kept up to date.
    """
    factors, count = level.shape
    root = np.empty((factors, factors, count))
    shock = np.empty((factors, count))
    rest = np.empty(count)
    for month in range(MONTHS + 1):
        for i in range(2):
            for s in range(count):
                log_yields[month, i, s] = level[i, s]
        if month == MONTHS:
            break

        # shock = Cholesky(covariance) @ noise. The diagonal of `root` holds reciprocals.
        for i in range(factors):
            for s in range(count):
                shock[i, s] = 0.0
            for j in range(i + 1):
                draw = month * factors + j
                for s in range(count):
                    rest[s] = covariance[i, j, s]
                for k in range(j):
                    for s in range(count):
                        rest[s] -= root[i, k, s] * root[j, k, s]
                if j < i:
                    for s in range(count):
                        entry = rest[s] * root[j, j, s]
                        root[i, j, s] = entry
                        shock[i, s] += entry * noise[draw, s]
                else:
                    for s in range(count):
                        entry = math.sqrt(rest[s])
                        root[i, i, s] = 1.0 / entry
                        shock[i, s] += entry * noise[draw, s]

        for i in range(factors):
            carry = MOMENTUM[i]
            for s in range(count):
                momentum[i, s] = carry * momentum[i, s] + shock[i, s]
        long_run_yield, long_run_spread = equilibrium[0], equilibrium[1]
        for s in range(count):
            momentum[0, s] += SPREAD_PULL * (level[1, s] - level[0, s] - long_run_spread)
        for s in range(count):
            momentum[1, s] += YIELD_PULL * (level[1, s] - long_run_yield)
        for i in range(factors):
            trend = drift[i]
            for s in range(count):
                level[i, s] += trend + momentum[i, s]
            for j in range(i + 1):
                base, news, memory = OMEGA[i, j], ARCH[i] * ARCH[j], GARCH[i] * GARCH[j]
                for s in range(count):
                    covariance[i, j, s] = (
                        base + news * shock[i, s] * shock[j, s] + memory * covariance[i, j, s]
                    )
