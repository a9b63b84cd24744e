"""Headers of two or three rows.

SurveyMonkey writes a question once, over a row of its options. Qualtrics writes a code, then
"question - option", then an id in JSON. In both a cell repeats its option, or is blank.
"""

import re

from pjrplus.formats.source import Row
from pjrplus.formats.tables.guess.words import MARKS, plain_name, role_of
from pjrplus.formats.tables.layout import Table

IMPORT_ID = re.compile(r"""\{["']ImportId""", re.I)
NO_OPTION = {"", "response", "open-ended response", "selected choice"}
METADATA = re.compile(
    "(start|end|recorded)date|status|ipaddress|progress|duration.*|finished|recipient.*|location.*"
    "|externalreference|distributionchannel|userlanguage|collectorid|(first|last)name|customdata.*"
)


def header_height(rows: list[Row], at: int) -> int:
    top, second, third = ([cells for _, cells in rows[at : at + 3]] + [[], []])[:3]
    if sum(map(bool, top)) < 2:
        return 1
    if any(map(IMPORT_ID.match, second)) or any(map(IMPORT_ID.match, third)):
        return 2 if any(map(IMPORT_ID.match, second)) else 3
    # Only under a gap or after a dash can an option not be a first voter's choice.
    for column, text in enumerate(second[: len(top)]):
        if text.casefold() not in MARKS and ((column and not top[column]) or " - " in text):
            below = {cells[column] for _, cells in rows[at + 2 :] if cells[column:]} - {""}
            echo = _echo(text, below)
            if echo and (echo != text if top[column] else any(top[:column])):
                return 2
    return 1


def merge_header(table: Table, heads: list[list[str]]) -> None:
    """Name each option's column by the option, after its question if there are several."""
    top, second = heads[0], heads[1]
    if any(map(IMPORT_ID.match, second)):
        second = top
    table.header, question, found = list(top), "", {}
    for at, (code, text) in enumerate(zip(top, second, strict=True)):
        question, values = code or question, set(table.column(at)) - {""}
        table.aliases[at] = [question, text]
        if role_of(code) in ("voter", "weight", "other") or METADATA.fullmatch(plain_name(code)):
            table.metadata.add(at)
            continue
        option = _echo(text, values) or text.rpartition(" - ")[2]
        asks = text.removesuffix(option).removesuffix(" - ").removesuffix(" - Selected Choice")
        # A code such as Q1 has its whole question below it. A question has options below it.
        is_option = option.casefold() not in NO_OPTION and (
            asks or not heads[2:] or _echo(text, values)
        )
        table.header[at] = (asks or text) if heads[2:] else (code or text)
        if is_option:
            found[at] = asks or question, option
        if is_option and (_echo(text, values) or set(map(str.casefold, values)) <= MARKS):
            table.options.append(at)
    several = len({found[at][0] for at in table.options}) > 1
    for at, (question, option) in found.items():
        table.header[at] = f"{question}: {option}" if several or at not in table.options else option
        table.aliases[at] += [option, f"{question}: {option}"]


def _echo(text: str, values: set[str]) -> str:
    """The one value of the column, if the header's text is that value or ends in it."""
    (value, *others) = values or [""]
    echoes = value and not others and f" - {text}".casefold().endswith(f" - {value}".casefold())
    return text[-len(value) :] if echoes else ""


def mark_echoes(table: Table) -> None:
    """Where cells repeat their column's name, make them marks."""
    echoing = [
        at
        for at, name in enumerate(table.header)
        if (values := table.values[at] - {""})
        and not values <= MARKS
        and values <= {own.casefold() for own in [name, *table.aliases.get(at, [])]}
    ]
    for at in echoing:
        table.values[at] = {"x" * bool(value) for value in table.values[at]}
        for _, cells in table.rows:
            if cells and cells[at]:
                cells[at] = "x"
