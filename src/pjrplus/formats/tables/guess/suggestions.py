"""Errors for columns that have no place, with the options that the cells make plausible."""

import re
from collections import Counter

from pjrplus.errors import InputError
from pjrplus.formats.source import advice, at_line, listed, option, quoted
from pjrplus.formats.tables.guess.words import ASSENT, MARKS, NUMBER, WHAT, WHO, plain_name, role_of
from pjrplus.formats.tables.layout import Table

# A column of votes has at most this many different values.
FEW_VALUES = 6
NOT_APPROVALS = "ranked and points ballots are not approvals"


def unplaced(table: Table, text: list[int], marked: list[int]) -> InputError:
    """`text` are all the columns that hold more than marks, and `marked` those that do not."""
    holding: dict[str, list[int]] = {}
    lines = []
    for at in text:
        odd = (row for row in table.rows if row[1] and row[1][at].casefold() not in MARKS)
        line, cells = next(odd)
        holding.setdefault(cells[at], []).append(at)
        lines.append(line)
    found = "; ".join(
        f"column{'s' * bool(own[1:])} {listed(table.names(own), len(own))} "
        f"hold{'s' * (not own[1:])} {quoted(value)}"
        for value, own in holding.items()
    )
    problem = f"{found}. A mark is 1/0, TRUE/FALSE, yes/no or x/blank"
    return at_line(lines[0], f"{problem}. {_remedy(table, text, marked)}")


def _remedy(table: Table, text: list[int], marked: list[int]) -> str:
    values = {at: table.values[at] - {""} for at in sorted(text + marked)}
    ids = {at for at in text if _is_id(table, at)}
    uses = Counter(value for at in values.keys() - ids for value in values[at])
    stems = Counter(_stem(table.header[at]) for at in values)
    alike = [at for at in text if any(uses[v] > 1 for v in values[at]) and at not in ids]
    if not any(values[at] for at in marked) and not uses.keys() & ASSENT:
        slots = [at for at in values if at in alike or stems[_stem(table.header[at])] > 1]
        if slots[1:] and not _are_numbers(table, slots) and _never_repeat(table, slots):
            flags = advice(layout="slots", columns=table.names(slots))
            return f"If each cell is one choice, in no order of rank, give {flags}"
    if reading := long_reading(table):
        return reading
    others = [at for at in text if at not in alike or len(values[at]) > FEW_VALUES]
    words = {value for at in values if at not in others for value in values[at]}
    ranked = [at for at in alike if _are_numbers(table, [at]) and values[at] - MARKS - {"-1"}]
    if ranked or (_are_numbers(table, text) and not words):
        return f"These are numbers, and {NOT_APPROVALS}"
    if not words:
        lists = [at for at in text if any(set(value) & set(";,|") for value in values[at])]
        flag = advice(choices_column=table.header[lists[0]]) if len(lists) == 1 else ""
        return f"If one of them lists the choices, give {flag or option('choices_column')}"
    ignore = {"ignore_columns": table.names(others)} if others else {}
    if not words <= MARKS:
        return which_approve(words, **ignore)
    remedy = f"If {'these hold' if others[1:] else 'it holds'} no votes, give {advice(**ignore)}"
    if _are_numbers(table, others) and not ids.issuperset(others):
        remedy += f". If one holds weights, name it in {option('weight_column')}; {NOT_APPROVALS}"
    return remedy


def which_approve(values: set[str], **options: str | list[str]) -> str:
    """The sentence that asks which of these values approve, beside any other options."""
    if assent := sorted(values & ASSENT):
        return f"If only {listed(assent)} approves, give {advice(**options, approve=assent)}"
    besides = f", and give {advice(**options)}" if options else ""
    shown = listed(sorted(values - {""}))
    return f"Name those of {shown} that approve in {option('approve')}{besides}"


def long_reading(table: Table, voter: int | None = None) -> str:
    """The options for a row for each vote, if the table looks like that."""
    repeating = [at for at in range(len(table.header)) if not _is_id(table, at) or at == voter]
    repeating = [
        at for at in repeating if table.values[at] - {""} and role_of(table.header[at]) != "weight"
    ]
    votes = [
        at for at in repeating if len(table.values[at]) <= FEW_VALUES and table.values[at] & ASSENT
    ]
    named = [
        at
        for at in repeating
        if plain_name(table.header[at]) in WHO or role_of(table.header[at]) == "voter"
    ]
    if voter is None and not named:
        return ""
    voter = named[0] if voter is None else voter
    rest = [at for at in range(len(table.header)) if at != voter and at not in votes]
    items = [
        at
        for at in rest
        if plain_name(table.header[at]) in WHAT or role_of(table.header[at]) == "choices"
    ]
    items = items or [at for at in rest if at in repeating]
    votes = [at for at in votes if at != voter]
    if len(items) != 1 or votes[1:] or any(";" in v or "," in v for v in table.values[items[0]]):
        return ""
    pairs = list(zip(table.column(voter), table.column(items[0]), strict=True))
    if 2 * len(set(pairs)) <= len(pairs):
        return ""
    names = dict(
        zip(
            ("voter_column", "candidate_column", "value_column"),
            table.names([voter, *items, *votes]),
            strict=False,
        )
    )
    if votes and not table.values[votes[0]] <= MARKS:
        sentence = which_approve(table.values[votes[0]], layout="long", **names)
        return f"It may have a row for each vote. {sentence}"
    return f"If it has a row for each vote, give {advice(layout='long', **names)}"


def _stem(header: str) -> str:
    return re.sub(r"[0-9]+(st|nd|rd|th)?", "", header.casefold())


def _is_id(table: Table, at: int) -> bool:
    cells = [cell for cell in table.column(at) if cell]
    return len(table.values[at] - {""}) == len(cells) == sum(any(own) for _, own in table.rows) > 2


def _are_numbers(table: Table, columns: list[int]) -> bool:
    return all(NUMBER.fullmatch(value) for at in columns for value in table.values[at] - {""})


def _never_repeat(table: Table, columns: list[int]) -> bool:
    rows = ([cells[at] for at in columns if cells[at]] for _, cells in table.rows if cells)
    return all(len(set(row)) == len(row) for row in rows)
