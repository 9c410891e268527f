"""Timing that holds up on a shared machine."""

import threading
import time
from contextlib import suppress

import psutil


class PeakMemory(threading.Thread):
    """Watches a process's resident size until it ends, with what its children hold on top."""

    def __init__(self, pid):
        super().__init__(daemon=True)
        self.process, self.megabytes = psutil.Process(pid), 0
        self.children, self.listed = [], 0

    def now(self):
        total = self.process.memory_info().rss
        if time.monotonic() > self.listed + 0.5:  # listing them is slow
            self.children, self.listed = self.process.children(), time.monotonic()
        for child in self.children:
            with suppress(psutil.NoSuchProcess):
                held = child.memory_info()
                total += held.rss - getattr(held, "shared", 0)  # the same libraries
        return total / 1e6

    def run(self):
        try:
            while True:
                self.megabytes = max(self.megabytes, self.now())
                time.sleep(0.02)
        except psutil.Error:
            return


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
