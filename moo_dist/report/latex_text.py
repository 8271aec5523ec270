"""Text for pdflatex without extra packages, and how wide it will be set."""

import functools
import math
import re
import unicodedata

from moo_dist.report.titles import plain, render

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega"
)
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
_SYMBOLS = {
    **{c: f"\\{c}" for c in "&%$#_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},
    **{c: f"${c}$" for c in "<>|"},
    **{c: f"$\\{name}$" for c, name in zip("αβγδεζηθικλμνξπρστυφχψω", _GREEK.split(), strict=True)},
    **{c: f"$\\{name}$" for c, name in zip("ΓΔΘΛΞΠΣΦΨΩ", _CAPITALS.split(), strict=True)},
    **{c: c for c in "ßøØæÆœŒłŁ°±×–—…"},
    **{
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "`": r"\textasciigrave{}",
    },
    **{'"': r"\texttt{\char34}", "∞": r"$\infty$", "−": "$-$", "“": "``", "”": "''", "‘": "`", "’": "'"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


_EMS = {
    **dict.fromkeys("il.,:;'!|[]", 0.3),
    **dict.fromkeys(" fj-", 0.36),
    **dict.fromkeys("()rstI", 0.42),
    **dict.fromkeys("0123456789/ceagoz*–", 0.535),
    **dict.fromkeys("bdhknpquvxy_", 0.6),
}
"""The widths of characters in Computer Modern at 8 points, which is wider than the fonts of most journals."""
_WIDEST, _WIDE, _USUAL = "MW∞—…ÆŒ", 1.1, 0.89


def code_point(character: str) -> str:
    return f"(U+{ord(character):04X})"


@functools.lru_cache(2**14)
def latex_text(text: str, widest: float = math.inf) -> str:
    """`text` as LaTeX. A character that it cannot set is shown by its code.

    A word of more than `widest` ems may be broken: after `_`, `,` or `=`, and wherever else it must be.
    """

    def word(found: re.Match[str]) -> str:
        whole = "".join(map(_character, found[0]))
        if ems(found[0]) <= widest:
            return whole
        pieces = [""]
        for c in found[0]:
            if pieces[-1] and (pieces[-1][-1] in "_,=" or ems(pieces[-1] + c) > widest):
                pieces.append("")
            pieces[-1] += c
        return r"\allowbreak{}".join("".join(map(_character, piece)) for piece in pieces)

    def literal(part: str) -> str:
        return re.sub(r"-(?=-)", "-{}", re.sub(r"\S+", word, unicodedata.normalize("NFKC", part)))

    return render(" ".join(text.split()), literal, "${}$".format)


def _character(c: str) -> str:
    if c in _SYMBOLS or " " <= c <= "~":
        return _SYMBOLS.get(c, c)
    base, *accents = list(unicodedata.normalize("NFD", c))
    if base.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    return code_point(c)


@functools.lru_cache(2**14)
def ems(text: str) -> float:
    """At most how wide `text` is set, in units of the font's size."""

    def width(c: str) -> float:
        if _character(c).startswith("(U+"):
            return sum(map(width, code_point(c)))
        return _EMS.get(c, _WIDE if c in _WIDEST else _USUAL)

    # In mathematics, a sign has space on both sides.
    signs = sum(map(render(text, lambda _: "", str).count, "+-=<>\\,"))
    return sum(map(width, unicodedata.normalize("NFKC", plain(text)))) + 0.7 * signs
