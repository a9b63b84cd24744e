"""Results as text: the summary as a LaTeX table, and the provenance for the report."""

import json
from collections.abc import Iterator

import yaml

from pjrplus.axioms import AXIOMS
from pjrplus.study.storage.parquet import Row, package_versions

ESCAPES = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After a row's \\, a bare [ or * would be read as its argument.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "\n": " ",
}
PREAMBLE = r"""% Needs \usepackage{booktabs,longtable}.
% Each axiom has the mean of tau, its bootstrap interval, and the share that satisfy the axiom."""
OPENING = r"""{\scriptsize\setlength{\tabcolsep}{3pt}
\setlength{\LTleft}{0pt plus 1fil minus 1fil}\setlength{\LTright}{\LTleft}"""
FOOT = "\\bottomrule\n\\end{longtable}}"
AXIOMS_A_TABLE = 3


def escape(text: str) -> str:
    return "".join(ESCAPES.get(character, character) for character in text)


def summary_latex(cells: list[list[Row]]) -> str:
    """`cells` holds each cell's rows of the table `summary`."""
    axioms = list(dict.fromkeys(row["axiom"] for rows in cells for row in rows))
    lines = [PREAMBLE]
    for first in range(0, len(axioms), AXIOMS_A_TABLE):
        shown = axioms[first : first + AXIOMS_A_TABLE]
        lines += _head(shown)
        lines += (line for rows in filter(None, cells) for line in _cell_lines(rows, shown))
        lines.append(FOOT)
    return "\n".join(lines) + "\n"


def _head(axioms: list[str]) -> Iterator[str]:
    titles = (AXIOMS[axiom].title.replace("+", "$^+$") for axiom in axioms)
    yield from (OPENING, rf"\begin{{longtable}}{{rl{'rr' * len(axioms)}}}", r"\toprule")
    yield "& " + "".join(rf"& \multicolumn{{2}}{{c}}{{{title}}} " for title in titles) + r"\\"
    yield "$k$ & rule " + r"& mean $\tau$ & holds " * len(axioms) + r"\\"
    yield r"\endhead"


def _cell_lines(rows: list[Row], axioms: list[str]) -> Iterator[str]:
    title, width = escape(rows[0]["source"]), 2 + 2 * len(axioms)
    if rows[0]["m"]:
        title += f", $n = {rows[0]['n_exact']}$, $m = {rows[0]['m']}$"
    yield rf"\midrule \multicolumn{{{width}}}{{p{{0.9\linewidth}}}}{{\raggedright {title}}} \\*"
    by_key = {(row["k"], row["rule"], row["axiom"]): row for row in rows}
    for k, rule in dict.fromkeys(key[:2] for key in by_key):
        own = [by_key[k, rule, axiom] for axiom in axioms]
        late = max(row["timeouts"] for row in own)
        name = escape(rule) + f" ({late} timed out)" * bool(late)
        yield " & ".join([str(k or "--"), name, *map(_numbers, own)]) + r" \\"


def _numbers(row: Row) -> str:
    if row.get("mean") is None:
        return "-- & --"
    interval = ""
    if row["mean_low"] is not None:
        interval = f" [{row['mean_low']:.3f}, {row['mean_high']:.3f}]"
    return rf"{row['mean']:.3f}{interval} & {100 * row['satisfied']:.1f}\%"


def provenance(config: str) -> str:
    facts = {"config": json.loads(config), "versions": package_versions()}
    return yaml.safe_dump(facts, sort_keys=False, default_flow_style=None, allow_unicode=True)
