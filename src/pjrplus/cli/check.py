"""`pjrplus check`"""

import json
import sys
from typing import Annotated, Any

import typer
from typer import Option

from pjrplus.axioms import AXIOMS, BASIC_AXIOMS, METHODS, read_alpha
from pjrplus.axioms.table import in_table_order
from pjrplus.cli.members import find_members
from pjrplus.cli.reading import FileArgument, read_with_flags, split_names, with_reader_flags
from pjrplus.cli.terminal import AXIOM_FAILS, show, write
from pjrplus.cli.verdicts import check_committee
from pjrplus.cli.wording import Wording
from pjrplus.errors import InputError, located, unknown
from pjrplus.exact import from_text
from pjrplus.formats import ElectionFile
from pjrplus.formats.ignored_costs import all_notes
from pjrplus.rules import RULES, elect

Words = str | None


@with_reader_flags
def check(
    file: FileArgument,
    committee: Annotated[
        list[str] | None,
        Option(help="The winners' ids or names, as a,b,c. Quote one with a comma."),
    ] = None,
    rule: Annotated[Words, Option(help=f"Elect by {', '.join(RULES)} or module:function.")] = None,
    k: Annotated[int | None, Option("-k", help="The number of seats, for --rule.")] = None,
    engine: Annotated[str, Option(help="pabutools or fast, for --rule.")] = "pabutools",
    seed: Annotated[int, Option(help="For --rule random.")] = 0,
    alpha: Annotated[str, Option(help="Scales the size that a group needs: 1, 0.9, 3/4.")] = "1",
    quota: Annotated[
        str, Option(help="hare (at least n/k) or droop (more than n/(k+1)).")
    ] = "hare",
    method: Annotated[str, Option(help=f"For PJR+: {', '.join(METHODS)}.")] = "mincut",
    axiom: Annotated[
        list[str] | None, Option(help=f"Check {', '.join(AXIOMS)} or all. May be repeated.")
    ] = None,
    require: Annotated[list[str] | None, Option(help="Exit 1 unless this axiom holds.")] = None,
    time_limit: Annotated[float | None, Option(help="Seconds for each further axiom.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    **flags: Any,
) -> None:
    """Say whether a committee is proportional, by how much, and who is short-changed.

    Exits 0 if the check ran, 1 if a required axiom fails, 2 on bad input, and 3 on a fault.
    """
    required = _axioms(require or [])
    wanted = _axioms([*(axiom or BASIC_AXIOMS), *required])
    exact_alpha = read_alpha(alpha)
    read = read_with_flags(file, flags)
    with located(file):
        typed = split_names(",".join(committee)) if committee else None
        named, member_notes = (None, []) if typed is None else find_members(read, typed)
        members, origin = _committee(read, named, rule, k, engine, seed)
        report = check_committee(
            read, members, wanted, exact_alpha, method, quota.lower(), time_limit
        )
    notes = all_notes(read, members) + member_notes
    if origin == "funded":
        notes.append("the committee is the file's funded projects")
    if "budget" in report and from_text(report["spent"]) > from_text(report["budget"]):
        notes.append("the outcome is over budget, and is judged as it stands")
    if as_json:
        about = {"file": str(file), "committee_from": origin}
        write(json.dumps({**about, **report, "notes": notes}) + "\n", sys.stdout)
    else:
        show([*((f"Note: {note}.", "yellow") for note in notes), *Wording(read, report).lines()])
    if not all(report["axioms"][name]["satisfied"] for name in required):
        raise typer.Exit(AXIOM_FAILS)


def _axioms(typed: list[str]) -> list[str]:
    names = {name.strip().lower() for listed in typed for name in listed.split(",")}
    for name in sorted(names - {*AXIOMS, "all"}):
        raise unknown("axiom", name, [*AXIOMS, "all"])
    return in_table_order(names)


def _committee(
    file: ElectionFile, named: list[str] | None, rule: Words, k: int | None, engine: str, seed: int
) -> tuple[Any, str]:
    if rule is not None:
        if named is not None:
            raise InputError("give --committee or --rule, not both")
        if (seats := file.k if k is None else k) is None and not file.election.money:
            raise InputError("--rule needs the number of seats, as -k")
        return elect(file.election, seats, rule, engine=engine, seed=seed), rule
    if named is None and not file.funded:
        raise InputError("the file records no winners; give --committee a,b,c or --rule NAME -k K")
    members, origin = (file.funded, "funded") if named is None else (named, "given")
    if k not in (None, len(members)):
        raise InputError(f"-k is {k}, but the committee has {len(members)}; to elect, give --rule")
    return members, origin
