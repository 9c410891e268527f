"""The smallest amount that makes a deficit go away."""

import functools
import math
from collections.abc import Callable

PRECISION = 2e-4
_REACH = 1e6


def smallest_sufficient(deficit: Callable[[float], float], guess: float) -> float | None:
    """Return an amount where `deficit` is at most 0, within `PRECISION` of one where it is not.

    `deficit` falls as the amount grows, and may be infinite. The answer is 0 if a millionth of
    `guess` will do, and None if a million times `guess` will not.
    """
    from scipy.optimize import brentq  # slow to import, so only when asked

    tried: dict[float, float] = {}

    @functools.cache
    def signed(amount: float) -> float:
        tried[amount] = deficit(amount)
        # Wealth compounds steeply with the amount; Brent's secants do better on a tamer curve.
        return math.copysign(min(abs(tried[amount]), 1e300) ** 0.75, tried[amount]) or -1e-300

    near, step = guess, 1.1
    short = signed(near) > 0
    while (signed(far := near * step if short else near / step) > 0) == short:
        if not guess / _REACH < far < guess * _REACH:
            return None if short else 0.0
        near, step = far, step**2
    # Passed as an argument: brentq ties its function into a cycle, which would hold on to memory.
    brentq(
        lambda amount, f: f(amount), near, far, (signed,), rtol=PRECISION, xtol=1e-300, maxiter=200
    )
    return min(amount for amount, found in tried.items() if found <= 0)
