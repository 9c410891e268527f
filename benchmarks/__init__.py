"""Speed and memory. Run one as `python -m benchmarks.engine`, or all with `make bench`."""
