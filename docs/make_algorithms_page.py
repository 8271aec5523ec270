"""Writes the tables of docs/algorithms.md from the classes. With --check, only says whether they are current."""

import inspect
import re
import sys
from typing import Any

from experiments.benchmarks.pages import ROOT, fill, table
from moo_dist.algorithms import ALGORITHMS
from moo_dist.inputs.settings import parameters

PAGE = "algorithms.md"


def overview() -> str:
    rows = []
    for name in ALGORITHMS:
        algorithm = ALGORITHMS[name]
        summary = inspect.cleandoc(algorithm.__doc__).partition("\n")[0].removesuffix(".")
        method, _, source = (
            summary.removesuffix(")").rpartition(" (") if summary[-1] == ")" else (summary, "", "")
        )
        source += "; a reconstruction" * algorithm.reconstruction
        objectives = f"up to {algorithm.max_objectives}" if algorithm.max_objectives else "any"
        rows.append([f"[`{name}`](#{name})", method, source, objectives])
    return table(["Name", "Method", "Source", "Objectives"], rows)


def section(algorithm: type, title: str) -> str:
    return inspect.cleandoc(algorithm.__doc__).partition(f"\n{title}:\n")[2].partition("\n\n")[0]


def entries(algorithm: type, title: str) -> dict[str, str]:
    """The lines `name: meaning` of a section of the docstring."""
    found = re.findall(r"^    (\S.*?): (.*(?:\n {8}.*)*)", section(algorithm, title), re.MULTILINE)
    return {name: " ".join(words.split()) for name, words in found}


def settings(name: str) -> str:
    algorithm = ALGORITHMS[name]
    meanings = entries(algorithm, "Settings")
    known = parameters(algorithm)
    if odd := meanings.keys() ^ known.keys():
        raise SystemExit(
            f"{name}: its fields and its docstring's Settings differ in {', '.join(sorted(odd))}."
        )
    rows = [
        [f"`{key}`", as_toml(known[key].default), words.replace("|", r"\|")]
        for key, words in meanings.items()
    ]
    source = f"../{algorithm.__module__.replace('.', '/')}.py"
    departures = [f"- *{words}.* {more}" for words, more in entries(algorithm, "Departures").items()]
    parts = [
        f"### {name}",
        f"Defaults: {' '.join(section(algorithm, 'Defaults').split())}",
        table([f"Setting ([code]({source}))", "Default", "Meaning"], rows)
        if rows
        else f"It has no settings ([code]({source})).",
        *(["Departures from the paper:", "\n".join(departures)] if departures else []),
    ]
    return "\n\n".join(parts)


def as_toml(value: Any) -> str:
    if value is None:
        return "unset"
    if isinstance(value, tuple):
        return f"[{', '.join(map(as_toml, value))}]"
    return f'"{value}"' if isinstance(value, str) else str(value).lower().removesuffix(".0")


def main() -> None:
    parts = {"overview": overview(), "settings": "\n\n".join(map(settings, sorted(ALGORITHMS)))}
    for marker, text in parts.items():
        if "--check" not in sys.argv:
            fill(PAGE, marker, text)
        elif f"<!-- {marker} -->\n{text}\n<!-- /" not in (ROOT / "docs" / PAGE).read_text("utf-8"):
            raise SystemExit(f"docs/{PAGE} is out of date; run python -m docs.make_algorithms_page")


if __name__ == "__main__":
    main()
