"""Quasi-constant plans: a target allocation, the way there, and later revisions."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fofcore.arrays import Floats, Indices
from fofcore.errors import InputError
from fofcore.search.grid import Grid
from fofcore.study.search import AssetClass
from fofcore.words import listing, percent

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Plan:
    """Changes of shares. Each adds up to zero.

    Attributes:
        move: From today's shares to the target, shape (classes,).
        revisions: What is added from each revision year on, shape (revision years, classes).
    """

    move: Floats
    revisions: Floats


class Space:
    """The plans that a fund's classes and revision years allow."""

    def __init__(
        self, classes: Sequence[AssetClass], revision_years: Sequence[int], years: int
    ) -> None:
        self._names, self.years = [c.name for c in classes], years
        self.revision_years = np.array(revision_years, dtype=np.intp)
        self.today, self._low, self._high, self._step, self._turnover = np.array(
            [(c.share, c.at_least, c.at_most, c.step, c.turnover) for c in classes]
        ).T
        self.today = self.today / self.today.sum()
        labels = np.array([c.group for c in classes])
        self.groups: list[Indices] = [np.flatnonzero(labels == n) for n in np.unique(labels)]

    def as_today(self) -> Plan:
        return Plan(0 * self.today, np.zeros((len(self.revision_years), len(self.today))))

    def moves(self, members: Indices) -> Grid:
        """Return the grid of targets for some classes, which keep their total."""
        reach = self._turnover * self.years
        low, high = (
            np.maximum(self._low - self.today, -reach),
            np.minimum(self._high - self.today, reach),
        )
        return Grid(low[members], high[members], self._step[members])

    def revisions(self, members: Indices) -> Grid:
        """Return the grid of changes that fit into one year."""
        turnover = np.minimum(self._turnover, self._high - self._low)[members]
        return Grid(-turnover, turnover, np.minimum(self._step[members], turnover))

    def outside_bounds(self) -> list[str]:
        outside = (self.today < self._low - _ROUNDING) | (self.today > self._high + _ROUNDING)
        return list(itertools.compress(self._names, outside))

    def start(self) -> Plan:
        """Return today's allocation, or else the nearest on the grid that keeps the bounds."""
        plan = self.as_today()
        for members in self.groups:
            if not len(moves := self.moves(members).points()):
                raise InputError(
                    f"{listing([self._names[at] for at in members])} are a group, and keep their "
                    f"total of {percent(self.today[members].sum())}. No point of their grid does "
                    "so within the bounds and turnover. Widen those, use a finer step, or regroup.",
                    "search.classes",
                )
            plan.move[members] = moves[np.abs(moves).sum(axis=1).argmin()]
        return plan

    def transition_years(self, move: Floats) -> Indices:
        """Return for each class how long its group needs: the fewest years that turnover allows."""
        needed = np.abs(move) / np.maximum(self._turnover, 1e-12)
        apart = all(abs(move[members].sum()) < _ROUNDING for members in self.groups)
        years = np.ones(len(move), dtype=np.intp)
        for members in self.groups if apart else [np.arange(len(move))]:
            years[members] = max(math.ceil(needed[members].max() - _ROUNDING), 1)
        return years

    def held(self, plan: Plan) -> Floats:
        """Return the shares in years 1 … T, shape (years, classes)."""
        years = np.arange(1, self.years + 1)[:, None]
        way = self.today + plan.move * np.minimum(years / self.transition_years(plan.move), 1)
        shares: Floats = way + (years >= self.revision_years) @ plan.revisions
        return shares.round(12) + 0.0

    def allows(self, plan: Plan) -> bool:
        """Whether a plan's revisions keep the bounds and the turnover, as its target does."""
        if not plan.revisions.any():
            return True
        shares, way = self.held(plan), self.held(Plan(plan.move, 0 * plan.revisions))
        # A share that starts outside its bounds may be so on its way in, but no further out.
        excess = [
            np.abs(np.diff(shares, axis=0, prepend=self.today[None])) - self._turnover,
            np.minimum(self._low, way) - shares,
            shares - np.maximum(self._high, way),
        ]
        return bool(np.max(excess) < _ROUNDING)
