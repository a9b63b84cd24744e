"""Results as text: the summary as a LaTeX table, and the provenance for the report."""

import json
from collections.abc import Iterator

import yaml

from pjrplus.axioms import AXIOMS
from pjrplus.study.storage.files import StrPath, written_whole
from pjrplus.study.storage.parquet import Record, open_parquet, package_versions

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
HEAD = r"""% Needs \usepackage{booktabs,longtable}.
% Each axiom has the mean of tau, its bootstrap interval, and the share that satisfy the axiom.
{\scriptsize\setlength{\tabcolsep}{3pt}
\setlength{\LTleft}{0pt plus 1fil minus 1fil}\setlength{\LTright}{\LTleft}
\begin{longtable}{rlrrrrrr}
\toprule
& & \multicolumn{2}{c}{JR} & \multicolumn{2}{c}{PJR$^+$} & \multicolumn{2}{c}{EJR$^+$} \\
$k$ & rule & mean $\tau$ & holds & mean $\tau$ & holds & mean $\tau$ & holds \\
\endhead"""
FOOT = "\\bottomrule\n\\end{longtable}}"


def escape(text: str) -> str:
    return "".join(ESCAPES.get(character, character) for character in text)


def write_latex(summary: StrPath, output: StrPath) -> None:
    file = open_parquet(summary)
    with written_whole(output) as draft, draft.open("w", encoding="utf-8") as out:
        print(HEAD, file=out)
        for index in range(file.num_row_groups):
            print(*_cell_lines(file.read_row_group(index).to_pylist()), sep="\n", file=out)
        print(FOOT, file=out)


def _cell_lines(rows: list[Record]) -> Iterator[str]:
    title = escape(rows[0]["source"])
    if rows[0]["m"]:
        title += f", $n = {rows[0]['n_exact']}$, $m = {rows[0]['m']}$"
    yield rf"\midrule \multicolumn{{8}}{{p{{0.9\linewidth}}}}{{\raggedright {title}}} \\*"
    by_key = {(row["k"], row["rule"], row["axiom"]): row for row in rows}
    for row in rows:
        if row["axiom"] == "jr":
            note = f" ({row['timeouts']} timed out)" if row["timeouts"] else ""
            numbers = (_numbers(by_key[row["k"], row["rule"], axiom]) for axiom in AXIOMS)
            yield " & ".join([str(row["k"] or "--"), escape(row["rule"]) + note, *numbers]) + r" \\"


def _numbers(row: Record) -> str:
    if row["mean"] is None:
        return "-- & --"
    interval = ""
    if row["mean_low"] is not None:
        interval = f" [{row['mean_low']:.3f}, {row['mean_high']:.3f}]"
    return rf"{row['mean']:.3f}{interval} & {100 * row['satisfied']:.1f}\%"


def write_provenance(config: str, output: StrPath) -> None:
    facts = {"config": json.loads(config), "versions": package_versions()}
    text = yaml.safe_dump(facts, sort_keys=False, default_flow_style=None, allow_unicode=True)
    with written_whole(output) as draft:
        draft.write_text(text, encoding="utf-8")
