"""The mix of strategies with the lowest CVaR, checked before it is returned."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fofcore.arrays import Floats, blend, finite_array
from fofcore.errors import SolverError
from fofcore.mix.tail_program import Answer, Tail, TailProgram
from fofcore.risk import check_delta, check_probabilities, var_and_cvar

GAP_TOLERANCE = 1e-8
_SMALL_TAIL = 100
_THINNING = 4
_RESCALINGS = (1.0, 1.0, 1e3, 1e-3)


@dataclass(frozen=True)
class CvarSolution:
    """An optimal mix. Money is in the unit of the wealth matrix, and positive is a deficit.

    Attributes:
        weights: Shape (strategies,), none negative, adding up to 1.
        cvar, var: Recomputed from the weights.
        lower_bound: No mix has a lower CVaR on these scenarios.
    """

    weights: Floats
    cvar: float
    var: float
    lower_bound: float


def minimize_cvar(
    wealth: ArrayLike, delta: float, probabilities: ArrayLike | None = None
) -> CvarSolution:
    """Find the long-only mix of strategies with the lowest CVaR. The answer is exact.

    Args:
        wealth: Terminal wealth, shape (scenarios, strategies), in any unit. Higher is better.
        delta: A level such as 0.975.
        probabilities: Shape (scenarios,), adding up to 1. Equal by default.

    Raises:
        InputError: The input is empty, not finite or of the wrong shape.
        SolverError: The CVaR of the weights does not meet the linear program's bound.
    """
    matrix = finite_array(wealth, "wealth", ("scenario", "strategy"))
    delta = check_delta(delta)
    odds = check_probabilities(probabilities, len(matrix))
    if odds is not None:
        matrix, odds = matrix[odds > 0], odds[odds > 0]
    start, fault = _starting_mix(matrix, delta, odds), ""
    for rescaling in _RESCALINGS:
        # A start far from the optimum sets a poor scale; the first answer then gives a better one.
        try:
            answer = _solve(matrix, delta, odds, start, rescaling)
        except SolverError as error:
            fault = str(error)
            continue
        start = answer.weights
        var, cvar = var_and_cvar(blend(matrix, start), delta, odds)
        size = max(abs(cvar), *map(abs, _tail_shape(matrix, delta, odds, start)))
        if abs(cvar - answer.lower_bound) <= GAP_TOLERANCE * size:
            return CvarSolution(start, cvar, var, answer.lower_bound)
        fault = f"the mix has CVaR {cvar:.10g} and the bound is {answer.lower_bound:.10g}"
    raise SolverError(
        f"The optimum could not be confirmed: {fault}. Check that all strategies are in the same "
        "unit, and remove any with extreme values."
    )


def _solve(
    wealth: Floats, delta: float, odds: Floats | None, start: Floats, rescaling: float = 1.0
) -> Answer:
    count, strategies = wealth.shape
    caps = (np.full(count, 1 / count) if odds is None else odds) / (1 - delta)
    centre, spread = _tail_shape(wealth, delta, odds, start)
    program = TailProgram(
        wealth,
        [Tail(np.minimum(caps, 1.0), mass=1.0)],
        limits=np.empty((0, strategies)),
        bounds=np.empty(0),
        centre=centre,
        scale=rescaling * max(spread, 1e-2 * abs(centre)),
    )
    # Sampling error moves a start's tail edge by about the root of the tail's size.
    return program.solve(start, margin=int(20 + 8 * np.sqrt(count * (1 - delta))))


def _starting_mix(wealth: Floats, delta: float, odds: Floats | None) -> Floats:
    """Return the optimum of a thinned sample, or for a small one its best single strategy."""
    if len(wealth) * (1 - delta) > _SMALL_TAIL:
        sample = np.asfortranarray(wealth[::_THINNING])
        sample_odds = None if odds is None else odds[::_THINNING] / odds[::_THINNING].sum()
        start = _starting_mix(sample, delta, sample_odds)
        with suppress(SolverError):  # only a head start is lost
            start = _solve(sample, delta, sample_odds, start).weights
        return start
    risks = [var_and_cvar(column, delta, odds)[1] for column in wealth.T]
    return (np.arange(len(risks)) == np.argmin(risks)).astype(np.float64)


def _tail_shape(
    wealth: Floats, delta: float, odds: Floats | None, weights: Floats
) -> tuple[float, float]:
    """Return the wealth at the edge of a mix's tail, and how far its holdings there lie from it."""
    mixed = blend(wealth, weights)
    edge = -var_and_cvar(mixed, delta, odds)[0]
    tail, held = np.flatnonzero(mixed <= edge), np.flatnonzero(weights)
    spread = float(blend(np.abs(wealth[np.ix_(tail, held)] - edge), weights[held]).mean())
    if spread <= 1e-12 * abs(edge):  # a flat tail: go by the other strategies
        others = np.abs(wealth[tail] - edge)
        spread = float(np.median(others[others > spread])) if others.max() > spread else 1.0
    return edge, spread
