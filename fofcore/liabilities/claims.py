"""Yearly claims in each scenario, and the reserves that they call for."""

from dataclasses import dataclass

import numpy as np

from fofcore.arrays import Compact, Floats
from fofcore.liabilities.mortality import cohort_survival
from fofcore.study import CashFlows, Indexation, Members, NoLiabilities
from fofcore.words import UNIT_SIZES, Unit


@dataclass(frozen=True)
class ClaimSchedule:
    """Expected payments before indexation.

    Attributes:
        amounts: Entry [t - 1, k] is paid in year t to those who retire k years from now.
        before, after: The indexation before and after retirement.
    """

    amounts: Floats
    before: Indexation
    after: Indexation

    def indexed(self, log_prices: Compact, log_wages: Compact) -> Compact:
        """Return the claims along paths of log indices. All shapes are (years, scenarios)."""
        before, after = self._log_indices(log_prices, log_wages)
        # Growth to year t is before(k) × after(t) / after(k): one matrix product for all cohorts.
        claims: Compact = self._grown(self.amounts, before, after).astype(np.float32)
        return claims

    def reserve_paths(
        self, rate: float, expected: tuple[Floats, Floats], realised: tuple[Compact, Compact]
    ) -> Floats:
        """Return the value at t = 0 … T - 1 of later claims, shape (years, scenarios).

        Indexation is as `realised` up to t and as `expected` from there. Both are pairs of log
        prices and log wages, of shapes (years, scenarios) and (years,).
        """
        before, after = self._log_indices(expected[0][:, None], expected[1][:, None])
        years, waits = self.amounts.shape
        growth = np.exp(after + np.append(0, (before - after)[: waits - 1]))
        values = np.column_stack([reserves(column, rate) for column in (self.amounts * growth).T])
        # Row t - 1 is the value at t, split into those retired by then and those who are not.
        retired = np.tril(values[1:], 1)
        waiting = (values[1:] - retired).sum(axis=1, keepdims=True)
        real_before, real_after = self._log_indices(*realised)
        later = self._grown(retired, real_before - before, real_after - after)
        later += waiting * np.exp(real_before - before)
        return np.vstack([np.full(later.shape[1], values[0].sum()), later[: years - 1]])

    def _log_indices(self, prices: Floats | Compact, wages: Floats | Compact) -> list[Floats]:
        years = np.arange(1, len(self.amounts) + 1)[:, None]
        return [
            years * np.log1p(rule.fixed) + rule.wages * wages + rule.prices * prices
            for rule in (self.before, self.after)
        ]

    @staticmethod
    def _grown(amounts: Floats, before: Floats, after: Floats) -> Floats:
        at_retirement = np.exp((before - after)[: amounts.shape[1] - 1])
        base = amounts[:, :1] + np.einsum("tk,ks->ts", amounts[:, 1:], at_retirement)
        grown: Floats = base * np.exp(after)
        return grown


def claim_schedule(liabilities: Members | CashFlows | NoLiabilities, unit: Unit) -> ClaimSchedule:
    """Return the schedule of payments, counted in `unit`."""
    match liabilities:
        case Members():
            amounts = _member_payments(liabilities) / UNIT_SIZES[unit]
            before, after = liabilities.before_retirement, liabilities.after_retirement
            return ClaimSchedule(amounts, before, after)
        case CashFlows():
            scale = UNIT_SIZES[liabilities.unit or unit] / UNIT_SIZES[unit]
            amounts = scale * np.array(liabilities.amounts)[:, None]
            return ClaimSchedule(amounts, liabilities.indexation, liabilities.indexation)
        case NoLiabilities():
            return ClaimSchedule(np.zeros((liabilities.years, 1)), Indexation(), Indexation())


def _member_payments(members: Members) -> Floats:
    ages = [*(step.age for step in members.early_retirement), members.retirement_age]
    retiring = np.diff([0, *(step.retired for step in members.early_retirement), 1])
    longest_wait = max(members.retirement_age - min(c.age for c in members.cohorts), 0)
    amounts = np.zeros((members.years, longest_wait + 1))
    for cohort, alive in zip(members.cohorts, cohort_survival(members), strict=True):
        for age, share in zip(ages, retiring, strict=True):
            wait = 0 if cohort.retired else max(age - cohort.age, 0)
            paid = slice(max(wait - 1, 0), len(alive))
            amounts[paid, wait] += share * cohort.count * cohort.pension * alive[paid]
    return amounts


def reserves(claims: Floats, rate: float) -> Floats:
    """Return the value at t = 0 … T of the claims after t: the technical reserves, or floor.

    Args:
        claims: Paid at t = 1 … T, shape (years,).
        rate: The yearly discount rate, as a fraction.
    """
    values = np.zeros(len(claims) + 1)
    for year in reversed(range(len(claims))):
        values[year] = (values[year + 1] + claims[year]) / (1 + rate)
    return values
