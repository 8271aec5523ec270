"""Measures every speed target beside its peer, and writes the tables of docs/performance.md.

python experiments/benchmarks/speed.py             # everything; wants a quiet machine
python experiments/benchmarks/speed.py nsga2 grid  # these rows again, keeping the others
python experiments/benchmarks/speed.py --quick     # only checks that it runs; saves nothing
"""

import os

# Read once, when NumPy is first imported.
os.environ.update(dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"))

import json
import platform
import re
import sys
import time
from importlib.metadata import version
from pathlib import Path
from typing import Any

import arguments
import pages
import psutil
import speed_grid
import speed_growth
import speed_report
import speed_scale
import speed_trials
import timing

# By its marker on the page: each table's header, and the rows that fill it.
TABLES: dict[str, tuple[list[str], dict[str, Any]]] = {
    "targets": (
        timing.HEADER,
        {
            "nsga2": speed_trials.nsga2,
            "nsga2_large": speed_trials.nsga2_large,
            "nsga2_wide": speed_trials.nsga2_wide,
            "moead": speed_trials.moead,
            "one_child": speed_trials.one_child,
            **speed_trials.BASELINES,
            "papers": speed_trials.papers,
            "mopso_cdr": speed_trials.mopso_cdr,
            "msmo2d": speed_trials.msmo2d,
            "memory": speed_growth.memory,
            "scoring": speed_trials.scoring,
            "scoring_many": speed_trials.scoring_many,
            "tiny": speed_grid.tiny,
            "grid": speed_grid.grid,
            "overhead": speed_grid.overhead,
            "million": speed_scale.million,
            "threads": speed_scale.threads,
            "quickstart_report": speed_report.quickstart,
            "large_report": speed_report.large,
            "startup": speed_grid.startup,
        },
    ),
    "algorithms": (speed_trials.ALGORITHM_HEADER, {"algorithms": speed_trials.algorithms}),
    "growth": (speed_growth.HEADER, {"growth": speed_growth.growth}),
}
ROWS = {name: row for _, rows in TABLES.values() for name, row in rows.items()}
SAVED = pages.RESULTS / "speed.json"
_LIBRARIES = ("numpy", "moocore", "distributed", "zarr", "pygmo", "pymoo", "jMetalPy")


def machine() -> str:
    """The hardware and the versions, as a sentence."""
    described = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", described.read_text()) if described.exists() else None
    return (
        f"{model[1] if model else platform.processor()}, {psutil.cpu_count()} logical cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()} {platform.machine()}; "
        f"Python {platform.python_version()}, {', '.join(f'{name} {version(name)}' for name in _LIBRARIES)}."
    )


def publish(saved: dict[str, Any]) -> None:
    """Write each table whose rows have all been measured, on one machine with one set of versions."""
    for marker, (header, rows) in TABLES.items():
        if missing := [name for name in rows if saved.get(name, {}).get("machine") != machine()]:
            print(f"Not writing the table '{marker}', which lacks {', '.join(missing)}.", file=sys.stderr)
        else:
            lines = [line for name in rows for line in saved[name]["lines"]]
            pages.fill("performance.md", marker, pages.table(header, lines))
            pages.fill("performance.md", "machine", machine())


def main() -> None:
    parser = arguments.choosing(__doc__, "rows", ROWS)
    parser.add_argument("--quick", action="store_true", help="tiny sizes, whose figures mean nothing")
    options = parser.parse_args()
    saved = json.loads(SAVED.read_text()) if SAVED.exists() else {}
    print(machine())
    for name in options.rows or ROWS:
        start = time.perf_counter()
        lines = list(ROWS[name](timing.Effort(options.quick)))
        print(f"\n{name}, measured in {time.perf_counter() - start:.0f} s")
        print("\n".join("  " + " | ".join(line) for line in lines), flush=True)
        if not options.quick:
            saved[name] = {"machine": machine(), "lines": lines}
            SAVED.parent.mkdir(exist_ok=True)
            SAVED.write_text(json.dumps(saved, indent=1))
    if not options.quick:
        publish(saved)


if __name__ == "__main__":
    main()
