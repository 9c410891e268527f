"""Processes that compile the kernels into numba's cache while a new server gets going.

In the server itself, compiling would hold up its Python, and leave some 60 MB behind.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import numpy as np

from fofcore import compiled
from fofcore.fund import backward, step
from fofcore.fund.families import yardstick
from fofcore.fund.fund import Fund
from fofcore.liabilities import on_curve
from fofcore.markets import veqc_process
from fofcore.rule import bounds
from fofcore.rule.adviser import RuleAdviser
from fofcore.study import CashFlows, Study
from fofcore.study.sponsor import Timing
from fofcore.workspace import Workspace

_MEGABYTES = 135  # that a process holds
_LOW_PRIORITY = 10
_PATIENCE_SECONDS = 60  # a busy machine may give a low priority no time at all


def _tiny_fund(timing: Timing = "year_end") -> Fund:
    owed = CashFlows(amounts=(1.0, 1.0))
    return Fund(Study(scenarios=10, validation=0, liabilities=owed, timing=timing), Workspace())


def _compile_the_rest(timing: Timing) -> None:
    """In the order in which pages wait. At mid-year, the step is the one that a sponsor needs."""
    fund = _tiny_fund(timing)
    with compiled.without_waiting():  # the market's kernel is the other process's
        fund.scenarios.prepare()
    fund.policy_wealth(yardstick(fund.study))
    RuleAdviser.of(fund.study, 1).advise(fund)
    table, row = np.zeros((1, 2, 2, 2), np.float32), np.zeros((1, 1), np.float32)
    on_curve.add_interpolated(table, np.ones(3, np.float32), (row, row, row), row)


# Two that run together share no module: numba's index of a kernel is not safe from a second writer.
_REST = (step, bounds, backward, on_curve)
_JOBS: dict[str, tuple[Callable[[], None], tuple[ModuleType, ...]]] = {
    "market": (lambda: _tiny_fund().scenarios.prepare(), (veqc_process,)),
    "plain": (lambda: _compile_the_rest("year_end"), _REST),
    "planned": (lambda: _compile_the_rest("mid_year"), _REST),
}


@dataclass(frozen=True)
class _Job:
    process: "subprocess.Popen[bytes]"
    waiter: threading.Thread


class Compiler:
    """Runs once. If anything fails, the server compiles for itself."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._jobs: list[_Job] = []

    @property
    def megabytes(self) -> float:
        """About what it holds now."""
        return _MEGABYTES * sum(job.waiter.is_alive() for job in self._jobs)

    def start(self, study: Study) -> None:
        has_plan = study.funding_policy or study.timing == "mid_year"
        with self._lock, suppress(OSError):
            if not self._jobs:
                for name in ("planned" if has_plan else "plain", "market"):
                    self._jobs.append(_launch(name))

    def put_off(self) -> None:
        """End it if it is at work. The next `start` then goes on from what is in the cache."""
        with self._lock:
            if self.megabytes:
                for job in self._jobs:
                    job.process.kill()
                    job.waiter.join()
                self._jobs = []


def _launch(name: str) -> _Job:
    # Community Cloud has the package's folder, but has not installed it.
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, name],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))},
        stdin=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    with suppress(AttributeError, OSError):  # the first estimate comes first, where it can
        os.setpriority(os.PRIO_PROCESS, process.pid, _LOW_PRIORITY)
    modules = [module.__name__ for module in _JOBS[name][1]]
    compiled.COMPILED_ELSEWHERE.update(modules)
    waiter = threading.Thread(target=_outlast, args=(process, modules), daemon=True)
    waiter.start()
    return _Job(process, waiter)


def _outlast(process: "subprocess.Popen[bytes]", modules: Iterable[str]) -> None:
    with process:  # which closes its input
        with suppress(subprocess.TimeoutExpired):
            process.wait(_PATIENCE_SECONDS)
        process.kill()
    compiled.COMPILED_ELSEWHERE.difference_update(modules)


def _end_with_the_server() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


COMPILER = Compiler()

if __name__ == "__main__":
    if os.name == "posix":  # on Windows, a pending read of the input can block imports
        threading.Thread(target=_end_with_the_server, daemon=True).start()
    _JOBS[sys.argv[1]][0]()
