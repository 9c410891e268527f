"""How time grows with the size of a study, and the command line's memory on very large ones."""

import subprocess
import sys
import time

import fofcore
from benchmarks.timing import PeakMemory, best_times, line
from fofcore.study import CashFlows


def ten_times():
    paper = fofcore.Study()
    caps = [step / 20 for step in range(2, 21)]
    short, long = (
        paper.replace(liabilities=CashFlows(amounts=(12,) * years)) for years in (12, 120)
    )
    many = paper.replace_at("strategies.cppi_caps", caps[1:]).replace_at(
        "strategies.fixed_risky", [n / 14 for n in range(15)]
    )
    assert many.strategy_count == 10 * paper.strategy_count
    for what, small, large in (
        ("scenarios", paper, paper.replace(scenarios=200_000, validation=200_000)),
        ("strategies", paper, many),
        ("years", short, long),
    ):
        (less, more), _ = best_times(
            *(lambda s=s: fofcore.optimize(s) for s in (small, large)), rounds=2
        )
        line(f"optimize, with ten times the {what}", more, note=f"{more / less:.1f}× the time")


def from_the_command_line(count):
    started, flags = (
        time.perf_counter(),
        [f"--scenarios={count}", f"--validation={count}", "--json"],
    )
    with subprocess.Popen(
        [sys.executable, "-m", "fofcore", "optimize", *flags], stdout=subprocess.DEVNULL
    ) as process:
        memory = PeakMemory(process.pid)
        memory.start()
    assert process.returncode == 0
    line(
        f"fofcore optimize, {count:,} + {count:,}",
        time.perf_counter() - started,
        note=f"peak {memory.megabytes:.0f} MB",
    )


def refusal():
    command = [sys.executable, "-m", "fofcore", "optimize", "--scenarios=1000001"]
    (seconds,), (ended,) = best_times(lambda: subprocess.run(command, capture_output=True))
    assert ended.returncode == 2
    line("fofcore optimize, refusing too many scenarios", seconds)


if __name__ == "__main__":
    ten_times()
    refusal()
    from_the_command_line(200_000)
    from_the_command_line(1_000_000)
