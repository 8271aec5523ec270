"""Compares solution quality with other libraries and with the five papers, and writes docs/quality.md.

python experiments/benchmarks/quality.py              # everything
python experiments/benchmarks/quality.py nsga2 emcso  # only these, printed and not written
"""

from collections.abc import Callable, Sequence
from typing import Any

import arguments
import pages
import paper_quality
import peer_quality

SEEDS = 11
TABLES: dict[str, tuple[Callable[..., str], Sequence[Any]]] = {
    "papers": (paper_quality.check, paper_quality.GOALS),
    "peers": (peer_quality.compare, peer_quality.CONTESTS),
}


def main() -> None:
    known = sorted({entry.algorithm for _, entries in TABLES.values() for entry in entries})
    parser = arguments.choosing(__doc__, "algorithms", known)
    parser.add_argument(
        "--seeds", type=arguments.count, default=SEEDS, help=f"the page is written only with {SEEDS}"
    )
    options = parser.parse_args()
    for marker, (measure, entries) in TABLES.items():
        if chosen := [entry for entry in entries if entry.algorithm in (options.algorithms or known)]:
            text = measure(chosen, range(1, options.seeds + 1))
            print(text, end="\n\n", flush=True)
            if len(chosen) == len(entries) and options.seeds == SEEDS:
                pages.fill("quality.md", marker, text)


if __name__ == "__main__":
    main()
