"""The monthly VEqC-GARCH model of Hilli, Koivu and Pennanen (2010), equations (3) to (5).

The seven factors are the logarithms of the short rate, the bond yield, three total return
indices, wages and prices. Yields are fractions here and percentages in the paper; only
differences of their logarithms enter, so the two agree.
"""

from dataclasses import dataclass

import numpy as np

from fofcore.arrays import Compact, Floats
from fofcore.compiled import kernel
from fofcore.markets.base import BLOCK_SIZE, Block, MarketPaths, fill_with_normals
from fofcore.study import PaperMarket

FACTORS = 7
MONTHS = 12
_YEARS_AT_ONCE = 3  # few enough to stay in the processor's cache, and enough to spare the GIL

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
        momentum = np.zeros_like(level, dtype=np.float32)
        covariance = np.repeat(STATIONARY_COVARIANCE[:, :, None], BLOCK_SIZE, 2).astype(np.float32)
        returns = np.empty((years, 5, BLOCK_SIZE), dtype=np.float32)
        year_ends = np.empty((years, FACTORS - 2, BLOCK_SIZE), dtype=np.float32)
        log_yields = np.empty((2, _YEARS_AT_ONCE, MONTHS + 1, BLOCK_SIZE), dtype=np.float32)
        noise = np.empty((_YEARS_AT_ONCE * MONTHS * FACTORS, BLOCK_SIZE), dtype=np.float32)
        for first in range(0, years, _YEARS_AT_ONCE):
            count = min(_YEARS_AT_ONCE, years - first)
            now = slice(first, first + count)
            fill_with_normals(bits, noise[: count * MONTHS * FACTORS])
            _advance(
                level, momentum, covariance, noise, drift, equilibrium, log_yields, year_ends[now]
            )
            returns[now, 0], returns[now, 1] = _fixed_income_returns(
                log_yields[:, :count], self.settings.bond_duration
            )
        np.exp(year_ends[:, :3], out=returns[:, 2:])
        return MarketPaths.first(block.size, returns, year_ends[:, 4], log_wages=year_ends[:, 3])


def _fixed_income_returns(log_yields: Compact, duration: float) -> tuple[Compact, Compact]:
    """Compound years of monthly money-market and bond returns (the paper's section 5.1)."""
    short, long = np.exp(log_yields, out=log_yields)
    revaluation = np.diff(np.log1p(long), axis=1)
    revaluation *= -duration
    np.exp(revaluation, out=revaluation)
    return np.exp(short[:, :-1].mean(axis=1)), (long[:, :-1] / MONTHS + revaluation).prod(axis=1)


@kernel
def _advance(
    level: Floats,
    momentum: Compact,
    covariance: Compact,
    noise: Compact,
    drift: Floats,
    equilibrium: Floats,
    log_yields: Compact,
    year_ends: Compact,
) -> None:
    """Take the monthly steps of `len(year_ends)` years, changing the first three arguments.

    `log_yields` gets both yields at each year's 13 month ends. `year_ends` gets the year's log
    returns of the three indices, and log wages and prices. Every innermost loop runs over
    scenarios, so that it compiles to vector instructions.
    """
    factors, count = level.shape
    root = np.empty((factors, factors, count), dtype=np.float32)
    shock = np.empty((factors, count), dtype=np.float32)
    pulls = np.zeros((3, count), dtype=np.float32)  # the last row is for the factors with none
    long_run_yield, long_run_spread = equilibrium[0], equilibrium[1]
    for year in range(len(year_ends)):
        for month in range(MONTHS + 1):
            for i in range(2):
                for s in range(count):
                    log_yields[i, year, month, s] = level[i, s]
            if month == MONTHS:
                break
            _draw_shock(covariance, noise, (year * MONTHS + month) * factors, root, shock)
            for s in range(count):
                pulls[0, s] = SPREAD_PULL * (level[1, s] - level[0, s] - long_run_spread)
            for s in range(count):
                pulls[1, s] = YIELD_PULL * (level[1, s] - long_run_yield)
            for i in range(factors):
                carry, trend, pull = np.float32(MOMENTUM[i]), drift[i], pulls[min(i, 2)]
                for s in range(count):
                    step = carry * momentum[i, s] + shock[i, s] + pull[s]
                    momentum[i, s] = step
                    level[i, s] += trend + step
        for i in range(2, factors):
            kept = 0.0 if i < 5 else 1.0  # the return indices start each year afresh
            for s in range(count):
                year_ends[year, i - 2, s] = level[i, s]
                level[i, s] *= kept


@kernel
def _draw_shock(
    covariance: Compact, noise: Compact, first_row: int, root: Compact, shock: Compact
) -> None:
    """Set shock = Cholesky(covariance) @ noise, then update the covariance's lower triangle.

    Single precision doubles the speed. Its rounding does not build up, since the covariance
    forgets its past geometrically. The diagonal of `root` ends up holding reciprocals.
    """
    factors, count = shock.shape
    for i in range(factors):
        for s in range(count):
            shock[i, s] = 0
        for j in range(i + 1):
            rest, draws = root[i, j], noise[first_row + j]
            for s in range(count):
                rest[s] = covariance[i, j, s]
            for k in range(j):
                for s in range(count):
                    rest[s] -= root[i, k, s] * root[j, k, s]
            if j < i:
                for s in range(count):
                    rest[s] *= root[j, j, s]
                    shock[i, s] += rest[s] * draws[s]
            else:
                for s in range(count):
                    # Omega keeps the pivot far from zero; the floor only guards against rounding.
                    entry = np.sqrt(max(rest[s], np.float32(1e-6) * covariance[i, i, s]))
                    rest[s] = np.float32(1) / entry
                    shock[i, s] += entry * draws[s]
        for j in range(i + 1):
            base = np.float32(OMEGA[i, j])
            news, memory = np.float32(ARCH[i] * ARCH[j]), np.float32(GARCH[i] * GARCH[j])
            for s in range(count):
                covariance[i, j, s] = (
                    base + news * shock[i, s] * shock[j, s] + memory * covariance[i, j, s]
                )
