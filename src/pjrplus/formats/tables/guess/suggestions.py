"""Errors for columns that have no place, with the options that the cells make plausible."""

import re
from collections import Counter

from pjrplus.errors import InputError
from pjrplus.formats.source import advice, at_line, option
from pjrplus.formats.tables.guess.words import (
    ASSENT,
    MARKS,
    NUMBER,
    WHAT,
    WHO,
    is_about_voters,
    plain_name,
    role_of,
)
from pjrplus.formats.tables.layout import Table
from pjrplus.text import listed, quoted

# A column of votes has at most this many different values.
FEW_VALUES = 6
CHOICE_WORD = re.compile("choice|pick|selection")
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
    alike = {at for at in text if any(uses[v] > 1 for v in values[at]) and at not in ids}
    slots = [
        at
        for at in values
        if CHOICE_WORD.search(stem := _stem(table.header[at])) and stems[stem] > 1
    ]
    if not any(values[at] for at in marked) and not uses.keys() & ASSENT:
        like = [at for at in values if at in alike or stems[_stem(table.header[at])] > 1]
        slots = slots if _are_numbers(table, like) else like
    # What some row holds twice is no choice, and only a few such words can mean no answer.
    repeats = repeated_values(table, slots)
    if (
        slots[1:]
        and 2 * len(repeats) < len({value for at in slots for value in values[at]})
        and not set(map(str.casefold, repeats)) & ASSENT
    ):
        missing = {"missing": repeats} if repeats else {}
        flags = advice(layout="slots", columns=table.names(slots), **missing)
        return f"If each cell is one choice, in no order of rank, give {flags}"
    if reading := long_reading(table):
        return reading
    # A column that also holds marks is one of votes, with a further word.
    alike |= {at for at in text if values[at] & MARKS and not _are_numbers(table, [at])}
    others = [
        at
        for at in text
        if at not in alike or len(values[at]) > FEW_VALUES or is_about_voters(table.header[at])
    ]
    words = {value for at in values.keys() - set(others) for value in values[at]}
    ranked = [
        at
        for at in alike - set(others)
        if _are_numbers(table, [at]) and values[at] - MARKS - {"-1"}
    ]
    if ranked or (_are_numbers(table, text) and not words):
        return f"These are numbers, and {NOT_APPROVALS}"
    lists = [at for at in others if _holds_lists(values[at])]
    if len(lists) == 1:
        name = table.header[lists[0]]
        return f"If {quoted(name)} lists the choices, give {advice(choices_column=name)}"
    if not words:
        return f"If one of them lists the choices, give {option('choices_column')}"
    others = sorted({*others, *(at for at in marked if is_about_voters(table.header[at]))})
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
        # Beside a word, a 1 is likely a total.
        assent = [value for value in assent if not value.isdigit()] or assent
        return f"If only {listed(assent)} approves, give {advice(**options, approve=assent)}"
    besides = f", and give {advice(**options)}" if options else ""
    shown = listed(sorted(values - {""}))
    return f"Name those of {shown} that approve in {option('approve')}{besides}"


def long_reading(table: Table, voter: int | None = None) -> str:
    """The options for a row for each vote, if the table looks like that."""
    plain = dict(enumerate(map(plain_name, table.header)))
    if voter is None:
        people = (at for at in plain if plain[at] in WHO or role_of(plain[at]) == "voter")
        if (voter := next((at for at in people if not _is_id(table, at)), None)) is None:
            return ""
    rest = [at for at in plain if at != voter and any(table.values[at])]
    named = [at for at in rest if plain[at] in WHAT]
    rest = [at for at in rest if at not in named and role_of(plain[at]) in (None, "choices")]
    few = [at for at in rest if len(table.values[at]) <= FEW_VALUES]
    votes = [at for at in few if table.values[at] & ASSENT] or [
        at for at in few if named and not _is_id(table, at)
    ]
    rest = [at for at in rest if at not in votes and not _holds_lists(table.values[at])]
    items = named or [at for at in rest if role_of(plain[at]) or not _is_id(table, at)]
    if len(items) != 1 or votes[1:]:
        return ""
    pairs = list(zip(table.column(voter), table.column(items[0]), strict=True))
    if 2 * len(set(pairs)) <= len(pairs):
        return ""
    keys = "voter_column", "candidate_column", "value_column"
    names = dict(zip(keys, table.names([voter, *items, *votes]), strict=False))
    if votes and not table.values[votes[0]] <= MARKS:
        sentence = which_approve(table.values[votes[0]], layout="long", **names)
        return f"It may have a row for each vote. {sentence}"
    return f"If it has a row for each vote, give {advice(layout='long', **names)}"


def _holds_lists(values: set[str]) -> bool:
    """Whether some cell has several parts, of which one occurs in another cell too."""
    parts = Counter(part for value in values for part in set(re.split(r"\s*[;,|]\s*", value)))
    return any(part and count > 1 for part, count in parts.items())


def _stem(header: str) -> str:
    return re.sub(r"[0-9]+(st|nd|rd|th)?", "", header.casefold())


def _is_id(table: Table, at: int) -> bool:
    return len(table.values[at] - {""}) == sum(any(own) for _, own in table.rows) > 2


def _are_numbers(table: Table, columns: list[int]) -> bool:
    return all(NUMBER.fullmatch(value) for at in columns for value in table.values[at] - {""})


def repeated_values(table: Table, columns: list[int]) -> list[str]:
    """Those that stand twice in some row."""
    rows = ([cells[at] for at in columns if cells[at]] for _, cells in table.rows if cells)
    return sorted(
        {value for row in rows if len(set(row)) < len(row) for value in row if row.count(value) > 1}
    )
