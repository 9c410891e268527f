"""Yearly claims in each scenario, and the reserves that they call for."""

from dataclasses import dataclass

import numpy as np

from fofcore.arrays import Compact, Floats
from fofcore.liabilities.mortality import SEXES, Lives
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
        years = np.arange(1, len(self.amounts) + 1)[:, None]

        def log_index(rule: Indexation) -> Floats:
            steady: Floats = years * np.log1p(rule.fixed)
            return steady + rule.wages * log_wages + rule.prices * log_prices

        after = log_index(self.after)
        waits = self.amounts.shape[1] - 1
        # Growth to year t is before(k) × after(t) / after(k): one matrix product for all cohorts.
        at_retirement = np.exp((log_index(self.before) - after)[:waits])
        base = self.amounts[:, :1] + np.einsum("tk,ks->ts", self.amounts[:, 1:], at_retirement)
        claims: Compact = (base * np.exp(after)).astype(np.float32)
        return claims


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
    lives = {sex: Lives(members.mortality, sex) for sex in SEXES}
    ages = [*(step.age for step in members.early_retirement), members.retirement_age]
    retiring = np.diff([0, *(step.retired for step in members.early_retirement), 1])
    longest_wait = max(members.retirement_age - min(c.age for c in members.cohorts), 0)
    amounts = np.zeros((members.years, longest_wait + 1))
    for cohort in members.cohorts:
        sexes = SEXES if cohort.sex == "unknown" else (cohort.sex,)
        alive = np.mean([lives[sex].survival(cohort.age) for sex in sexes], axis=0)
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
