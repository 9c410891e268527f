"""The optimiser against other tools, on the paper's case: 20,000 scenarios × 76 strategies.

Each tool is judged by the CVaR of its weights. fortitudo.tech is under the GPL, and so is called
from here and nowhere else.
"""

from importlib.util import find_spec

import numpy as np

import fofcore
from benchmarks.timing import best_times, line
from fofcore.mix.crosscheck import solve_whole_program


def with_cvxpy(wealth, delta):
    return solve_whole_program(wealth, delta)[0]


def with_skfolio(wealth, delta):
    from skfolio import RiskMeasure
    from skfolio.optimization import MeanRisk

    return (
        MeanRisk(risk_measure=RiskMeasure.CVAR, cvar_beta=delta, solver="HIGHS")
        .fit(wealth)
        .weights_
    )


def with_fortitudo(wealth, delta):
    from fortitudo.tech import MeanCVaR

    count = wealth.shape[1]
    long_only = {"G": -np.eye(count), "h": np.zeros(count)}
    problem = MeanCVaR(wealth / 1e6, **long_only, alpha=delta, options={"demean": False})
    return problem.efficient_portfolio().ravel()


PEERS = {
    "cvxpy + HiGHS": ("cvxpy", with_cvxpy),
    "skfolio + HiGHS": ("skfolio", with_skfolio),
    "fortitudo.tech": ("fortitudo", with_fortitudo),
}


def main():
    wealth = fofcore.terminal_wealth()
    for name, (package, solve) in PEERS.items():
        if not find_spec(package):
            print(f"{name} is not installed: `make bench PEERS=1` includes it")
            continue
        for delta in (0.975, 0.8):
            ours = [lambda d=delta: fofcore.minimize_cvar(wealth, d)] * 5
            seconds, found = best_times(*ours, lambda d=delta, s=solve: s(wealth, d), rounds=2)
            error = fofcore.cvar(wealth @ found[-1], delta) / found[0].cvar - 1
            what = f"Optimiser at {delta:.1%}, against {name}"
            line(what, min(seconds[:-1]), seconds[-1], f"its CVaR is off by {abs(error):.0e}")


if __name__ == "__main__":
    main()
