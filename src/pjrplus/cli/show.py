"""`pjrplus show`"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, Any

from typer import Option

from pjrplus.cli import terminal
from pjrplus.cli.reading import FileArgument, read_with_flags, with_reader_flags
from pjrplus.cli.terminal import Line
from pjrplus.election import Election, support_of
from pjrplus.exact import decimal_text, fraction_text, from_text
from pjrplus.formats.ignored_costs import all_notes
from pjrplus.text import listed


@with_reader_flags
def show(
    file: FileArgument,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    **flags: Any,
) -> None:
    """Print what is read from a file: the layout, the candidates, and what is left out."""
    election = read_with_flags(file, flags)
    facts = {"file": str(file), **_facts(election), "notes": all_notes(election, ())}
    if as_json:
        terminal.write(json.dumps(facts) + "\n", sys.stdout)
    else:
        terminal.show(_in_words(facts))


def _facts(election: Election) -> dict[str, Any]:
    file, costs = election.origin, election.costs
    approvals = [fraction_text(Fraction(weight, election.scale)) for weight in support_of(election)]
    candidates = [
        {"id": label, "name": file.names.get(str(label)), "approvals": approvals[column]}
        | ({"cost": fraction_text(costs[column])} if costs else {})
        for column, label in enumerate(election.candidates)
    ]
    return {
        "layout": file.layout,
        "ballots": election.num_ballots,
        "n": fraction_text(Fraction(election.n, election.scale)),
        "m": election.m,
        **({"budget": fraction_text(election.budget)} if election.budget else {}),
        "voter_column": file.roles.get("voter"),
        "weight_column": file.roles.get("weight"),
        "candidates": candidates,
        "columns_left_out": file.columns_left_out,
        "rows_left_out": [
            {"line": line, "reason": why} for line, why in file.rows_left_out.items()
        ],
    }


def _in_words(facts: dict[str, Any]) -> Iterator[Line]:
    yield from ((f"Note: {note}.", "yellow") for note in facts["notes"])
    yield f"Layout: {facts['layout']}", "bold"
    budget = f", budget = {_amount(facts['budget'])}" if "budget" in facts else ""
    yield f"Ballots: {facts['ballots']} (n = {_amount(facts['n'])}{budget})", ""
    for role in ("voter", "weight"):
        if name := facts[f"{role}_column"]:
            yield f"{role.title()} column: {name}", ""
    yield f"Candidates: {facts['m']}, with their approvals", ""
    width = max(len(_amount(candidate["approvals"])) for candidate in facts["candidates"])
    for candidate in facts["candidates"]:
        name = f" ({candidate['name']})" if candidate["name"] else ""
        cost = f", cost {_amount(candidate['cost'])}" if "cost" in candidate else ""
        yield f"  {_amount(candidate['approvals']):>{width}}  {candidate['id']}{name}{cost}", ""
    yield f"Columns left out: {', '.join(facts['columns_left_out']) or 'none'}", ""
    lines = defaultdict(list)
    for row in facts["rows_left_out"]:
        lines[row["reason"]].append(row["line"])
    parts = [f"line {listed(lines[why], 10, str)} ({why})" for why in sorted(lines)]
    yield f"Rows left out: {'; '.join(parts) or 'none'}", ""


def _amount(exact: str) -> str:
    return decimal_text(from_text(exact))
