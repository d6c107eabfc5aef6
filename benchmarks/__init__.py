"""Speed, memory and calibration, each beside a peer in the same run: `python -m benchmarks`."""
