"""The engine against general tools, on the paper's case: 20,000 scenarios × 76 strategies."""

import os
import platform

import numpy as np

import fofcore
from benchmarks import numpy_baselines
from benchmarks.timing import best_times, line
from fofcore.markets import build_market
from fofcore.mix.crosscheck import solve_whole_program
from fofcore.mix.problem import MixProblem
from fofcore.mix.rules import best_mix
from fofcore.study import CvarBlend, Entropic, Limits, Shortfall
from fofcore.workspace import Workspace


def simulation(problem):
    study, blocks = problem.study, problem.scenarios.blocks("fit")
    market = build_market(study.market)
    batches = [blocks[first : first + 4] for first in range(0, len(blocks), 4)]
    (ours, plain, usual), (paths, twins, _) = best_times(
        lambda: list(problem.workspace.map("", lambda b: market.simulate(b, study.years), blocks)),
        lambda: [numpy_baselines.simulate(study.market, batch, study.years) for batch in batches],
        lambda: [
            numpy_baselines.simulate(
                study.market, batch, study.years, numpy_baselines.numpys_normals
            )
            for batch in batches
        ],
        rounds=5,
    )
    error = np.abs(paths[0].returns / twins[0][0][:, :, :1000] - 1).max()
    line("Simulation, against NumPy with its own normals", ours, usual)
    line(
        "Simulation, against NumPy with our normals", ours, plain, f"largest difference {error:.0e}"
    )


def recursion(problem):
    scenarios, capital = problem.scenarios, problem.study.capital
    markets = {block: scenarios.market(block) for block in scenarios.blocks("fit")}
    inputs = [(m.returns, scenarios.claims(block, m)) for block, m in markets.items()]
    fixed = [s.rule for s in problem.strategies], problem.roles, scenarios.medians().claims, capital
    run = problem.recursion.terminal_wealth
    (ours, plain), (wealth, twins) = best_times(
        lambda: list(problem.workspace.map("", lambda block: run(capital, *block), inputs)),
        lambda: [numpy_baselines.terminal_wealth(*fixed, *block) for block in inputs],
    )
    error = np.abs(wealth[0] / twins[0] - 1).max()
    line("Wealth recursion, against NumPy", ours, plain, f"largest difference {error:.0e}")


def optimiser(wealth):
    for delta in (0.975, 0.8):
        (ours,), (found,) = best_times(lambda d=delta: fofcore.minimize_cvar(wealth, d), rounds=9)
        (whole,), ((weights, _),) = best_times(
            lambda d=delta: solve_whole_program(wealth, d), rounds=2
        )
        error = abs(fofcore.cvar(wealth @ weights, delta) / found.cvar - 1)
        line(
            f"Optimiser at {delta:.1%}, against cvxpy + HiGHS",
            ours,
            whole,
            f"optima differ by {error:.0e}",
        )


def harder_problems(problem, wealth):
    shares = [{"assets": ["bonds"], "at_most": 0.6}, {"family": "cppi", "at_least": 0.1}]
    levels = [{"delta": d, "weight": w} for d, w in ((0.9, 0.2), (0.975, 0.4), (0.99, 0.4))]
    cases = {
        "Plain": {},
        "With four limits": {
            "limits": Limits(shares=shares, max_weight=0.4, min_expected_wealth=1e5)
        },
        "Blend of three levels": {"risk": CvarBlend(levels=levels)},
        "Expected shortfall": {"risk": Shortfall(target=1000)},
        "Entropic risk": {"risk": Entropic(tolerance=2000)},
        "Minimum holding of 5%": {"limits": Limits(min_holding=0.05)},
    }
    trials = [problem.changed(**settings) for settings in cases.values()]
    seconds, _ = best_times(*(lambda p=trial: best_mix(p, wealth) for trial in trials), rounds=5)
    for name, time in list(zip(cases, seconds, strict=True))[1:]:
        line(name, time, note=f"{time / seconds[0]:.1f}× the plain solve")


def whole_commands():
    def capital_after_the_mix():
        workspace = Workspace()
        (mix,), _ = best_times(lambda: fofcore.optimize(workspace=workspace), rounds=1)
        (capital,), _ = best_times(lambda: fofcore.required_capital(workspace=workspace), rounds=1)
        return mix, capital

    mix, capital = np.min([capital_after_the_mix() for _ in range(3)], axis=0)
    line("optimize, simulation included", mix)
    line("capital, on those scenarios", capital)


def main():
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    problem = MixProblem(fofcore.Study(), Workspace())
    wealth = problem.wealth("fit")
    simulation(problem)
    recursion(problem)
    optimiser(wealth)
    harder_problems(problem, wealth)
    whole_commands()


if __name__ == "__main__":
    main()
