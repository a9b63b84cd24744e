"""Notes on a reading that is plausible, but not the only one."""

import glob
import re
from collections import Counter, defaultdict
from itertools import filterfalse, pairwise

from pjrplus.formats.source import advice, at_line, option
from pjrplus.formats.tables.guess.suggestions import long_reading, repeated_values
from pjrplus.formats.tables.guess.words import MARKS, NO, is_about_voters, role_of
from pjrplus.formats.tables.layout import Asked, Layout
from pjrplus.text import is_among, listed, quoted, retyped

# A header's start, up to a dash between spaces or a mark that is rare within names.
PREFIX = re.compile(r".+?(: | - | ?\[|_|\.(?=\w)|[^\w\s.,'\u2019&()-]+)")
FORM_WORDS = re.compile(
    r"\?|\b(i|you|consent|agree|terms|confirm|accept|feedback|finished)\b", re.I
)
SMALL_NUMBER = re.compile(r"[-+]?([0-9]|10)([.,]0+)?")


def note_ambiguities(layout: Layout, asked: Asked) -> None:
    table = layout.table
    long_marks = [] if layout.value is None else [layout.value]
    marks = layout.votes if layout.name == "matrix" else long_marks
    values = {value for at in marks for value in table.values[at]}
    if missing := list(filterfalse(is_among(values), asked.approve)) if asked.approve else []:
        table.note(f"no cell holds {listed(missing)}; they hold {listed(sorted(values))}")
    elif not (any(map(layout.approves, values)) if marks else any(layout.named.values())):
        table.note(f"every ballot is empty, by the columns {listed(table.names(layout.votes))}")
    rejected = (value for value in sorted(values) if not layout.approves(value))
    if slips := [v for v in rejected if layout.approves(retyped(v))]:
        table.note(f"{listed(slips)} is not counted as approval; {option('approve')} can add it")
    guessed = asked.weight_column is None
    if layout.weight is not None and guessed and table.values[layout.weight] - {""} == {"0", "1"}:
        name = quoted(table.header[layout.weight])
        table.note(f"column {name} is read as weights, so rows with 0 do not count")
    if layout.name == "matrix":
        if asked.approve:
            _strangers(layout)
            _codes_for_no_answer(layout)
        elif not asked.missing:
            _blank_cells(layout)
        if not asked.columns:
            _groups_of_headers(layout)
            _constant_columns(layout)
    elif layout.name == "choices" and asked.header_line is None and len(table.header) == 1:
        _lone_header(layout, asked)
    if layout.name in ("choices", "slots") and asked.candidates is None:
        _row_for_each_vote(layout)
        _repeated_in_a_row(layout)
        if layout.name == "choices" and asked.choice_separator is None:
            _other_separator(layout)


def _blank_cells(layout: Layout) -> None:
    table = layout.table
    if not any(table.values[at] & NO for at in layout.votes):
        return
    gapped = [at for at in layout.votes if "" in table.values[at]]
    blanks = ((line, at) for line, cells in table.rows for at in gapped if not cells[at])
    if first := next(blanks, None):
        if table.cells.ends_mid_line and first == (table.rows[-1][0], len(table.header) - 1):
            raise at_line(first[0], "the last cell is missing; is the file truncated?")
        table.note(f"blank cells count as not approved (first on line {first[0]})")


def _strangers(layout: Layout) -> None:
    """Under `approve` any cell is a vote, so nothing else would stop an id or a row of times."""
    table, counts = layout.table, Counter[str]()
    if odd := list(filter(is_about_voters, layout.candidates)):
        flag = advice(ignore_columns=odd)
        table.note(f"{listed(odd)} may be about the voters. If it holds no votes, give {flag}")
    for _, cells in table.rows:
        counts.update({cells[at] for at in layout.votes})
    for line, cells in table.rows[:1] + table.rows[1:][-1:] if table.rows[2:] else []:
        if all(counts[cells[at]] == 1 and not layout.approves(cells[at]) for at in layout.votes):
            note = f"line {line} is unlike all other rows, but counts as an empty ballot"
            if line == table.rows[0][0]:
                note += f". If it is a heading, give {advice(data_line=table.rows[1][0])}"
            table.note(note)


def _codes_for_no_answer(layout: Layout) -> None:
    """A value that only ever fills whole rows is no vote against each candidate."""
    whole, mixed = Counter[str](), set(MARKS)
    for _, cells in layout.table.rows if layout.votes[1:] else ():
        if len(values := {cells[at] for at in layout.votes}) > 1:
            mixed |= set(map(str.casefold, values))
        else:
            whole.update(values)
    if codes := [v for v in whole if v.casefold() not in mixed and not layout.approves(v)]:
        layout.table.note(
            f"{sum(map(whole.__getitem__, codes))} rows hold only {listed(codes)}, and count in n. "
            f"If they never saw the question, give {advice(missing=codes, unanswered='skip')}"
        )


def _repeated_in_a_row(layout: Layout) -> None:
    repeats = repeated_values(layout.table, layout.votes) if layout.name == "slots" else []
    if odd := [value for value in repeats if layout.named[value]]:
        remedy = f"If that means no choice, give {advice(missing=odd)}"
        layout.table.note(f"some rows choose {listed(odd)} more than once. {remedy}")


def _prefix(header: str) -> str:
    return match[0] if (match := PREFIX.match(header)) else ""


def _groups_of_headers(layout: Layout) -> None:
    groups = defaultdict(list)
    for name in layout.candidates:
        groups[_prefix(name)].append(name)
    shared = sorted(
        (key for key in groups if key and groups[key][1:]), key=lambda key: -len(groups[key])
    )
    if shared and len(groups) > 1:
        others = [name for name in layout.candidates if _prefix(name) != shared[0]]
        flag = advice(columns=[glob.escape(shared[0]) + "*"])
        layout.table.note(
            f"{len(groups[shared[0]])} headers start with {quoted(shared[0])}, unlike "
            f"{listed(others)}. If only the first are candidates here, give {flag}"
        )


def _constant_columns(layout: Layout) -> None:
    """A consent box, or a question that no one answered, is unlike the candidates around it."""
    table = layout.table
    constant = [at for at in layout.votes if len(set(map(layout.approves, table.values[at]))) == 1]
    varied = sorted(set(layout.votes) - set(constant))
    usual = {value for at in varied for value in table.values[at]}
    longest = max((len(name.split()) for name in table.names(varied)), default=0)
    prefixes = set(map(_prefix, table.names(varied)))

    def is_unlike(at: int) -> bool:
        name = table.header[at]
        in_words = FORM_WORDS.search(name) or len(name.split()) > longest
        return bool(in_words) or _prefix(name) not in prefixes or not table.values[at] <= usual

    if odd := table.names(list(filter(is_unlike, constant)) if varied else []):
        table.note(
            f"everyone or no one approves {listed(odd)}. "
            f"If that is no candidate, give {advice(ignore_columns=odd)}"
        )


def _lone_header(layout: Layout, asked: Asked) -> None:
    """In a single column, only its words tell a header from a ballot."""
    table, (header,) = layout.table, layout.table.header
    if role_of(header) or header == asked.choices_column or header.endswith("?"):
        return
    if set(map(str.strip, re.split("[;,|]", header))) & set(layout.candidates):
        remedy = f"add a header, or give {option('header_line')}"
        raise at_line(table.header_line, f"this looks like a ballot; {remedy}")
    table.note(f"line {table.header_line}, {quoted(header)}, is read as the header")


def _row_for_each_vote(layout: Layout) -> None:
    reading = long_reading(layout.table) if layout.name == "choices" else ""
    if layout.candidates and all(map(SMALL_NUMBER.fullmatch, layout.candidates)):
        remedy = reading or f"If they are candidates, {option('candidates')} says so"
        layout.table.note(
            f"the choices are all small numbers ({', '.join(layout.candidates)}), "
            f"which may be votes or scores. {remedy}"
        )
    elif reading and layout.voter is None:
        layout.table.note(f"each row counts as a voter, though some are by the same. {reading}")


def _other_separator(layout: Layout) -> None:
    for mark in "/+&":
        parts = Counter(p.strip() for name in layout.candidates for p in set(name.split(mark)))
        lists = [name for name in layout.candidates if mark in name]
        if any(parts[part.strip()] > 1 for name in lists for part in name.split(mark)):
            flag = advice(choice_separator=mark)
            layout.table.note(f"if {listed(lists, 3)} are several choices each, give {flag}")


def note_inseparable(layout: Layout, separator: str) -> None:
    """Names that only ever occur side by side, in one order, may be one name that was cut."""
    before, after = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
    for names in layout.named.values():
        for first, second in pairwise(["", *names, ""]):
            after[first].add(second)
            before[second].add(first)
    joined = {
        name: second
        for name in layout.candidates
        for second in after[name]
        if second
        and second != name
        and len(after[name]) == 1
        and (before[second] == {name} or (second[0].islower() and name[0].isupper()))
    }
    if not joined:
        return
    glue = separator + " " * any(f"{separator} " in text for text in layout.named)
    wholes = []
    tails = set(joined.values())
    for name in (name for name in layout.candidates if name not in tails):
        chain = [name]
        while chain[-1] in joined and len(chain) <= len(joined):
            chain.append(joined[chain[-1]])
        wholes.append(glue.join(chain))
    flag = advice(candidates=wholes) if len(wholes) <= 30 else option("candidates")
    pairs = listed(map(glue.join, joined.items()))
    layout.table.note(f"{pairs} only ever occur side by side. If that is one name, give {flag}")
