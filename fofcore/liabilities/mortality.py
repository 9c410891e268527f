"""Survival, life expectancy and annuity values."""

from typing import Literal

import numpy as np

from fofcore.arrays import Floats
from fofcore.errors import InputError
from fofcore.study import Members, Mortality
from fofcore.study.base import MAX_AGE

KnownSex = Literal["male", "female"]
SEXES: tuple[KnownSex, ...] = ("male", "female")
SHIFT_AGE = 65

# Hazard a + b·exp(c·(age + ½)), fitted to Statistics Finland's 2007-2009 rates at ages 40 to 95.
_MAKEHAM = {"male": (0.001603, 1.9456e-5, 0.101561), "female": (0.001527, 7.872e-7, 0.134657)}
_CERTAIN_DEATH = 1 - 1e-15  # keeps the hazard finite where a table has q = 1


class Lives:
    """The lifetimes of one sex, after the study's improvement rate and longevity shift."""

    def __init__(self, mortality: Mortality, sex: KnownSex) -> None:
        self._mortality = mortality
        ages = np.arange(MAX_AGE + 1)
        if (table := mortality.table) is None:
            a, b, c = _MAKEHAM[sex]
            self._hazards = a + b * np.exp(c * (ages + 0.5))
        else:
            rates = np.array(getattr(table, sex)).take(ages - table.first_age, mode="clip")
            self._hazards = -np.log1p(-np.minimum(rates, _CERTAIN_DEATH))
        if mortality.longevity_shift:
            self._shift(mortality.longevity_shift)

    def survival(self, age: int) -> Floats:
        """Return the chance of living 1, 2, … more years, up to the last age."""
        alive: Floats = np.exp(-self._hazards_from(age).cumsum())
        return alive

    def life_expectancy(self, age: int) -> float:
        """Return the expected years left, with the hazard constant within each year of age."""
        hazards = np.maximum(self._hazards_from(age), 1e-12)
        reaching = np.exp(hazards - hazards.cumsum())
        return float((reaching * -np.expm1(-hazards) / hazards).sum())

    def annuity_due(self, age: int, rate: float) -> float:
        """Return the value of 1 a year for life, the first paid today."""
        alive = self.survival(age)
        return 1 + float((alive / (1 + rate) ** np.arange(1, len(alive) + 1)).sum())

    def _hazards_from(self, age: int) -> Floats:
        hazards = self._hazards[age : self._mortality.max_age]
        improved: Floats = hazards * (1 - self._mortality.improvement) ** np.arange(len(hazards))
        return improved

    def _shift(self, years: float) -> None:
        from scipy.optimize import brentq  # slow to import, and most studies have no shift

        hazards, target = self._hazards, self.life_expectancy(SHIFT_AGE) + years

        def miss(log_factor: float) -> float:
            self._hazards = hazards * np.exp(log_factor)
            return self.life_expectancy(SHIFT_AGE) - target

        if miss(-10) * miss(10) >= 0:
            raise InputError(
                f"Life expectancy at {SHIFT_AGE} cannot change by {years:g} years when pensions "
                f"end at {self._mortality.max_age}. Use a smaller shift or a higher last age.",
                "liabilities.mortality.longevity_shift",
            )
        miss(brentq(miss, -10, 10, xtol=1e-12))


def cohort_survival(members: Members) -> list[Floats]:
    """Return each cohort's `Lives.survival`. An unknown sex is half men and half women."""
    lives = {sex: Lives(members.mortality, sex) for sex in SEXES}
    return [
        np.mean([lives[sex].survival(c.age) for sex in SEXES if c.sex in (sex, "unknown")], axis=0)
        for c in members.cohorts
    ]
