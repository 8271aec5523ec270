"""Rewrites the tables and figures of docs/papers/, and a table of docs/quality.md, from results/.

From the repository's root: python -m docs.papers.make_pages [PAGE ...]

What comes from a study with no store is left as it is.
"""

import re
import sys

import xarray as xr

import moo_dist as md
from docs.papers import figures
from docs.papers.contents import PAGES
from docs.studies import load
from experiments.benchmarks import pages

STUDIES = pages.ROOT / "experiments" / "papers"


def commands(stores: dict[str, xr.Dataset | None], page: str) -> str:
    """How to run the studies, and how many seeds stand behind each. One with no store keeps the page's count."""
    seeds = dict(re.findall(r"(\w+)\.toml +# measured with (\d+) seeds", page))
    seeds |= {study: ds.seed.size for study, ds in stores.items() if ds is not None}
    lines = [
        f"moo-dist run experiments/papers/{study + '.toml':<27} # "
        + (f"measured with {seeds[study]} seeds" if study in seeds else "not measured")
        for study in stores
    ]
    return "\n".join(["<!-- not run: it takes minutes -->", "```sh", *lines, "```"])


def refresh(name: str) -> None:
    """Rewrite what the stores at hand give of one page, and say what was left."""
    page = PAGES[name]
    stores = {study: load(STUDIES / f"{study}.toml") for study in page.studies}
    found = {study: ds for study, ds in stores.items() if ds is not None}
    path = pages.ROOT / "docs" / page.file
    tables = {"commands": commands(stores, path.read_text("utf-8"))}
    for study, ds in found.items():
        tables |= page.studies[study](ds)
    for marker, text in tables.items():
        pages.fill(page.file, marker, text)
    for study in stores:
        done = "rewrote the tables of" if study in found else "found no store, and left the tables of"
        print(f"{page.file}: {done} {study}")
    if page.figure and found.keys() >= set(page.drawn):
        figures.save(page.figure(*(found[study] for study in page.drawn)), path.with_suffix(".png"))
    elif page.figure:
        print(f"{page.file}: left the figure, which needs {' and '.join(page.drawn)}")


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in PAGES]:
        raise md.InputError(f"expected pages among {', '.join(PAGES)}, got '{unknown[0]}'.")
    for name in names or PAGES:
        refresh(name)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except md.InputError as error:
        sys.exit(str(error))
