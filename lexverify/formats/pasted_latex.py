r"""Orders pasted from a paper, such as `1: & o_2^- \rhd o_{1}^{+} \\`, as plain text."""

import re

from lexverify.model import InputError

_TELLTALE = re.compile(r"\\[A-Za-z]{2}|\^\{?[-+−]|^\s*(%|\\[\\\[\]]\s*$|\$\$\s*$)")
_STEPS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<!\\)%.*", ""),
        (r"\\(begin|end)\{[\w*]{1,30}\}(\{[^}]{0,99}\})?|\\label\{[^}]{0,99}\}", " "),
        (r"\\\\(\[\w{1,9}\])?|\\(nonumber|notag|hline|q?quad|allowbreak)\b", " "),
        (r"\\(rhd|triangleright|vartriangleright|succ|id)(?![A-Za-z])(_(\w|\{\w*\}))?", ">"),
        (r"\\colon\b", ":"),
        (r"\\(underline|boxed|text|textrm|textbf|textit|mathrm|mathbf|mathit|mbox)\b", ""),
        (r"\\[,;:! ()\[\]]|(?<!\\)[&$~]", " "),
        # The sign may come before the index or after it.
        (r"\^\{?([-+−])\}?(_(?:\w++|\{[^{}]{0,99}\}))?", r"\2\1"),
        (r"(?<!\\)[_{}]", ""),
        (r"\\([_&$%{}])", r"\1"),
        (r"(?<=[-+−])\s*+[.,;]\s*+$", ""),
    )
]


def looks_like_latex(line: str) -> bool:
    return any(mark in line for mark in "\\^%$") and _TELLTALE.search(line) is not None


def from_latex(line: str, default_agent: str) -> str:
    """The line in the text format. An order with no agent in front of it gets the default."""
    for pattern, replacement in _STEPS:
        line = pattern.sub(replacement, line)
    if unknown := re.search(r"\\[A-Za-z]{0,30}", line):
        raise InputError(
            f"cannot read the LaTeX command {unknown[0]}; if it is part of a name, "
            "put the name in double quotes and write \\\\ for \\"
        )
    return line if ":" in line or not line.strip() else f"{default_agent}: {line}"
