"""How long `fishtally --help` takes, beside Python starting and doing nothing."""

import statistics
import subprocess
import sys
import time

from tests.running import FISHTALLY


def median_seconds(*command: str) -> float:
    times = []
    for _ in range(11):
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


if __name__ == "__main__":
    ours, bare = median_seconds(FISHTALLY, "--help"), median_seconds(sys.executable, "-c", "")
    print(f"fishtally --help: {ours:.2f} s (target under 0.3); Python alone: {bare:.2f} s")
