"""The command line of a benchmark whose parts can be measured alone."""

import argparse
from collections.abc import Collection


def choosing(description: str | None, name: str, known: Collection[str]) -> argparse.ArgumentParser:
    """A parser whose positional argument `name` takes any number of the `known` words."""

    def one_of(word: str) -> str:
        if word not in known:
            raise argparse.ArgumentTypeError(f"unknown: {word}; choose from {', '.join(known)}")
        return word

    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(name, nargs="*", type=one_of, help=" ".join(known))
    return parser


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)
