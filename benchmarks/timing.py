"""Timing that holds up on a shared machine."""

import time


def best_times(*tasks, rounds=3):
    """Run the tasks in turn, round after round, and return each one's best time and last result."""
    seconds, results = [float("inf")] * len(tasks), [None] * len(tasks)
    for _ in range(rounds):
        for at, task in enumerate(tasks):
            started = time.perf_counter()
            results[at] = task()
            seconds[at] = min(seconds[at], time.perf_counter() - started)
    return seconds, results


def line(what, ours, other=None, note=""):
    ratio = "" if other is None else f"against {other:7.3f} s: {other / ours:6.1f}×"
    print(f"{what:<50}{ours:7.3f} s  {ratio}  {note}", flush=True)
