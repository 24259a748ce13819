"""Time and peak memory of `fishtally import` on simulated tables, from start to exit."""

import datetime as dt
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fishtally_server.tables.writing import csv_bytes
from tests.running import FISHTALLY

SIZES = (50_000, 100_000, 200_000)
TARGET_SECONDS, TARGET_MB = 30, 500


def write_creel(folder: Path, rows: int) -> None:
    """Ten years of 21 sections: a tenth counts, a half interviews, and the rest catch lines."""
    draw = random.Random(rows)
    first = dt.date(2010, 1, 1)
    shifts = [
        (f"S{n % 21}", first + dt.timedelta(n * 3650 // (rows // 20))) for n in range(rows // 20)
    ]
    tables = {
        "counts": [
            ("section", "date", "pass", "anglers"),
            *((*shift, number, draw.randrange(60)) for shift in shifts for number in (1, 2)),
        ],
        "interviews": [
            ("interview", "section", "date", "complete", "anglers", "hours"),
            *(
                (
                    n,
                    *shifts[n // 10],
                    draw.random() < 0.5,
                    draw.randint(1, 4),
                    draw.randint(2, 32) / 4,
                )
                for n in range(rows // 2)
            ),
        ],
        "catch": [
            ("interview", "species", "kept", "released"),
            *(
                (
                    draw.randrange(rows // 2),
                    draw.choice("ABCD"),
                    draw.randrange(4),
                    draw.randrange(4),
                )
                for _ in range(rows * 2 // 5)
            ),
        ],
    }
    folder.mkdir()
    for name, table in tables.items():
        (folder / f"{name}.csv").write_bytes(csv_bytes(table))


def measure(label: str, rows: int, data: Path, *arguments: object) -> None:
    command = [FISHTALLY, *map(str, arguments), "--project", "Simulated", "--data", str(data)]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    if status:
        sys.exit(f"{label} failed")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(
        f"{label:<14}{rows:>8,}{seconds:>9.1f}{cpu:>7.1f}{1e6 * cpu / rows:>12.0f}{megabytes:>9.0f}"
    )


def main() -> None:
    print(f"Target: 200,000 rows in under {TARGET_SECONDS} s and {TARGET_MB} MB, growing linearly")
    print(f"{'':<14}{'rows':>8}{'seconds':>9}{'CPU':>7}{'CPU µs/row':>12}{'peak MB':>9}")
    with tempfile.TemporaryDirectory() as scratch:
        for rows in SIZES:
            folder, data = Path(scratch, f"in-{rows}"), Path(scratch, f"data-{rows}")
            write_creel(folder, rows)
            measure("Import", rows, data, "import", folder)
        measure("Import again", rows, data, "import", folder)
        measure("Export", rows, data, "export", Path(scratch, "out"))


if __name__ == "__main__":
    main()
