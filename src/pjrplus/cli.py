"""The command `pjrplus`."""

import csv
import json
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, TextIO

import typer
from rich.console import Console
from rich.text import Text

from pjrplus import __version__
from pjrplus.axioms import AXIOMS, METHODS, read_alpha
from pjrplus.errors import InputError, unknown
from pjrplus.formats import ElectionFile, read_file
from pjrplus.rules import RULES, elect
from pjrplus.scaffold import write_study
from pjrplus.verdicts import check_committee, in_words

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

Words = str | None


def _option(text: str, *names: str, panel: str | None = None) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel)


def _file_option(text: str, *names: str) -> Any:
    return _option(text, *names, panel="Reading the file")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"pjrplus {__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Exact JR, PJR+ and EJR+ verdicts and thresholds for approval-based committees."""


@app.command()
def check(
    file: Annotated[Path, typer.Argument(help="A .pb, .cat, .abc.yaml, .csv or .tsv file.")],
    committee: Annotated[
        list[str] | None, _option("The winners, as a,b,c. Quote a name with a comma.")
    ] = None,
    rule: Annotated[Words, _option(f"Elect by {', '.join(RULES)} or module:function.")] = None,
    k: Annotated[int | None, _option("The number of seats, for --rule.", "-k")] = None,
    engine: Annotated[str, _option("pabutools or fast, for --rule.")] = "pabutools",
    seed: Annotated[int, _option("For --rule random.")] = 0,
    alpha: Annotated[str, _option("Scales the size that a group needs: 1, 0.9, 3/4.")] = "1",
    quota: Annotated[str, _option("hare (at least n/k) or droop (more than n/(k+1)).")] = "hare",
    method: Annotated[str, _option(f"For PJR+: {', '.join(METHODS)}.")] = "mincut",
    require: Annotated[list[str] | None, _option("Exit 1 unless jr, pjr+ or ejr+ holds.")] = None,
    as_json: Annotated[bool, _option("Print one JSON object.", "--json")] = False,
    encoding: Annotated[Words, _file_option("Such as cp1250.")] = None,
    categories: Annotated[Words, _file_option(".cat: those that approve, as Yes,Maybe.")] = None,
    stakes: Annotated[Path | None, _file_option(".cat: its .dat, if not beside it.")] = None,
    no_stakes: Annotated[bool, _file_option(".cat: ignore its .dat.", "--no-stakes")] = False,
    delimiter: Annotated[Words, _file_option("CSV: one character, or 'tab'.")] = None,
    header_line: Annotated[int | None, _file_option("CSV: the header's line, from 1.")] = None,
    voter_column: Annotated[Words, _file_option("CSV: the column of voters' ids.")] = None,
    weight_column: Annotated[Words, _file_option("CSV: the column of weights.")] = None,
    choices_column: Annotated[Words, _file_option("CSV: the column that lists choices.")] = None,
    ignore_columns: Annotated[Words, _file_option("CSV: columns to leave out, as a,b.")] = None,
    choice_separator: Annotated[Words, _file_option("CSV: what separates choices.")] = None,
    candidates: Annotated[Words, _file_option("CSV: all of a form's candidates.")] = None,
    blank_rows: Annotated[Words, _file_option("CSV: keep as empty ballots, or skip.")] = None,
    decimal: Annotated[Words, _file_option("CSV: the weights' decimal mark.")] = None,
) -> None:
    """Say whether a committee is proportional, by how much, and who is short-changed.

    Exits 0 if the check ran, 1 if a required axiom fails, and 2 on bad input.
    """
    with _bad_input_exits():
        required = [axiom.lower() for axiom in require or []]
        for axiom in sorted(set(required) - set(AXIOMS)):
            raise unknown("axiom", axiom, AXIOMS)
        exact_alpha = read_alpha(alpha)
        if stakes and no_stakes:
            raise InputError("give --stakes or --no-stakes, not both")
        read = read_file(
            file,
            encoding,
            categories=_names(categories),
            stakes=False if no_stakes else stakes,
            delimiter=delimiter,
            header_line=header_line,
            voter_column=voter_column,
            weight_column=weight_column,
            choices_column=choices_column,
            ignore_columns=_names(ignore_columns),
            choice_separator=choice_separator,
            candidates=_names(candidates),
            blank_rows=blank_rows,
            decimal=decimal,
        )
        try:
            named = _names(",".join(committee)) if committee else None
            members, origin = _committee(read, named, rule, k, engine, seed)
            report = check_committee(read, members, exact_alpha, method, quota.lower())
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    notes = read.all_notes + ["the committee is the file's funded projects"] * (origin == "funded")
    if as_json:
        about = {"file": str(file), "committee_from": origin}
        _write(json.dumps({**about, **report, "notes": notes}) + "\n", sys.stdout)
    else:
        _show([*((f"Note: {note}.", "yellow") for note in notes), *in_words(report)])
    if not all(report["axioms"][axiom]["satisfied"] for axiom in required):
        raise typer.Exit(1)


@app.command()
def init(folder: Annotated[Path, typer.Argument(help="Made if it does not exist.")]) -> None:
    """Write a study folder that `snakemake --cores 8` runs. Nothing is overwritten."""
    with _bad_input_exits():
        write_study(folder)
    _show([(f"Wrote {folder}. There, edit config/config.yaml and run: snakemake --cores 8", "")])


def _committee(
    file: ElectionFile, named: list[str] | None, rule: Words, k: int | None, engine: str, seed: int
) -> tuple[Any, str]:
    if rule is not None:
        if named is not None:
            raise InputError("give --committee or --rule, not both")
        if (seats := file.k if k is None else k) is None:
            raise InputError("--rule needs the number of seats, as -k")
        return elect(file.election, seats, rule, engine=engine, seed=seed), rule
    if named is None and not file.funded:
        raise InputError("the file records no winners; give --committee a,b,c or --rule NAME -k K")
    members, origin = (file.funded, "funded") if named is None else (named, "given")
    if k not in (None, len(members)):
        raise InputError(f"-k is {k}, but the committee has {len(members)}; to elect, give --rule")
    return members, origin


def _names(listed: Words) -> list[str] | None:
    if listed is None:
        return None
    listed = unicodedata.normalize("NFC", listed)
    try:
        return [name.strip() for name in next(csv.reader([listed], skipinitialspace=True), [])]
    except csv.Error:
        raise InputError(f"cannot read {listed!r} as names separated by commas") from None


def _show(lines: list[tuple[str, str]], stderr: bool = False) -> None:
    """Names stay text: no markup, no emoji codes, and no control characters for the terminal."""
    stream = sys.stderr if stderr else sys.stdout
    console, encoding = Console(file=stream, soft_wrap=True), stream.encoding or "utf-8"
    with console.capture() as rendered:
        for line, style in lines:
            text = "".join(repr(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in line)
            console.print(Text(text.encode(encoding, "backslashreplace").decode(encoding), style))
    _write(rendered.get(), stream)


def _write(text: str, stream: TextIO) -> None:
    try:
        print(text, end="", file=stream, flush=True)
    except BrokenPipeError:
        # A reader that left early must not turn into exit code 1, which is a verdict.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def _bad_input_exits() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _show([(f"error: {error}", "red")], stderr=True)
        raise typer.Exit(2) from None
