"""Doubts about columns of marks, whose reading is plausible but not the only one."""

import glob
import re
from collections import Counter, defaultdict
from itertools import compress, filterfalse

import numpy as np

from pjrplus.formats.advice import Remedy
from pjrplus.formats.source import at_line
from pjrplus.formats.tables.guess import words
from pjrplus.formats.tables.guess.words import MARKS
from pjrplus.formats.tables.layout import Asked, Layout
from pjrplus.text import is_among, listed, quoted, retyped

# A header's start, up to a dash between spaces or a mark that is rare within names.
PREFIX = re.compile(r".+?(: | - | ?\[|_|\.(?=\w)|[^\w\s.,'\u2019&()-]+)")
FORM_WORDS = re.compile(
    r"\?|\b(i|you|consent|agree|terms|confirm|accept|feedback|finished)\b", re.I
)


def note_ambiguities(layout: Layout, asked: Asked) -> None:
    table = layout.table
    long_marks = [] if layout.value is None else [layout.value]
    marks = layout.votes if layout.name == "matrix" else long_marks
    uses = Counter(value for at in marks for value in table.values(at))
    if missing := list(filterfalse(is_among(uses), asked.approve or [])):
        table.doubt(f"no cell holds {listed(missing)}; they hold {listed(sorted(uses))}")
    elif not (any(map(layout.approves, uses)) if marks else any(layout.named.values())):
        table.doubt(f"every ballot is empty, by the columns {listed(table.names(layout.votes))}")
    rejected = sorted(filterfalse(layout.approves, uses))
    if slips := [value for value in rejected if layout.approves(retyped(value))]:
        table.doubt(f"{listed(slips)} is not counted as approval", Remedy("it is", approve=slips))
    if layout.weight is not None and asked.weight_column is None:
        name, texts = quoted(table.header[layout.weight]), table.columns[layout.weight].texts
        if {"0", "1", ""}.issuperset(texts) and {"0", "1"}.issubset(texts):
            table.doubt(f"column {name} is read as weights, so rows with 0 do not count")
    if layout.name != "matrix":
        return
    if asked.approve:
        # Here any cell is a vote, so nothing else would stop an id, a comment or a row of totals.
        uses_of = Counter({value: uses[value] for value in rejected if value not in MARKS})
        _columns_of_text(layout, uses_of)
        _unlike_rows(layout)
        _codes_for_no_answer(layout, uses_of)
    elif not asked.missing:
        _blank_cells(layout)
    if not asked.columns:
        _groups_of_headers(layout)
        _constant_columns(layout)


def _blank_cells(layout: Layout) -> None:
    table = layout.table
    gapped = [at for at in layout.votes if not table.columns[at].is_full()]
    if gapped and any(table.values(at) & words.NO for at in layout.votes):
        line, at = min((table.first_line(~table.filled([at])), at) for at in gapped)
        if table.cells.ends_mid_line and (line, at) == (table.lines[-1], len(table.header) - 1):
            raise at_line(line, "the last cell is missing; is the file truncated?")
        table.note(f"blank cells count as not approved (first on line {line})")


def _columns_of_text(layout: Layout, uses_of: Counter[str]) -> None:
    """`uses_of` counts the columns that hold each value that is no mark, and does not approve."""
    table = layout.table
    lone = {text for text, uses in uses_of.items() if uses == 1 and not words.NUMBER.match(text)}
    wordy = {at for at in layout.votes if len(table.values(at) & lone) > 1 and layout.votes[1:]}
    odd = [at for at in layout.votes if at in wordy or words.is_about_voters(table.header[at])]
    if names := table.names(odd):
        remedy = Remedy("it holds no votes", ignore_columns=names)
        table.doubt(f"{listed(names)} may be about the voters, or hold comments", remedy)


def _unlike_rows(layout: Layout) -> None:
    """A row whose votes are values that no other row holds."""
    table, common, rows_of = layout.table, set[str](), defaultdict(list)
    for column in (table.columns[at] for at in layout.votes if not table.values(at) <= MARKS):
        is_once = np.bincount(column.codes) == 1
        common.update(compress(column.texts, ~is_once))
        for row in is_once[column.codes].nonzero()[0].tolist() if is_once.any() else ():
            rows_of[column[row]].append(row)
    own_values = defaultdict[int, list[str]](list)
    for text, rows in rows_of.items():
        is_usual = text in common or words.is_mark(text) or layout.approves(text)
        if len(set(rows)) == 1 and not is_usual:
            own_values[rows[0]] += [text] * len(rows)
    for row, values in sorted(own_values.items()) if len(table.lines) > 2 else ():
        is_lone_number = len(own_values) == 1 and all(map(words.TALLY.fullmatch, values))
        if 2 * len(values) > len(layout.votes) or is_lone_number:
            skip = [Remedy("it is a heading", data_line=int(table.lines[1]))] if row == 0 else []
            seen = f"line {table.lines[row]} is unlike all other rows"
            return table.doubt(f"{seen}, and may hold totals or headings, but counts in n", *skip)


def _codes_for_no_answer(layout: Layout, uses_of: Counter[str]) -> None:
    """A value that fills whole rows, blank cells aside, is no vote against each candidate."""
    table, codes, count = layout.table, list[str](), 0
    columns = [table.columns[at] for at in layout.votes]
    shared = [word for word, uses in uses_of.most_common(words.FEW_VALUES) if uses > 1]
    filled = sum(column.where(bool).astype(np.int32) for column in columns) if shared else 0
    for word in shared:
        spellings = {text for column in columns for text in column.texts if text.casefold() == word}
        held = sum(column.where(spellings.__contains__).astype(np.int32) for column in columns)
        whole = int(np.count_nonzero((held == filled) & (held > 1)))
        if whole and (whole == np.count_nonzero(held) or any(map(words.is_missing, spellings))):
            codes, count = [*codes, min(spellings)], count + whole
    if codes:
        remedy = Remedy("they never saw the question", missing=codes, unanswered="skip")
        table.doubt(f"{count} rows hold only {listed(codes)}, and count in n", remedy)


def _prefix(header: str) -> str:
    return match[0] if (match := PREFIX.match(header)) else ""


def _groups_of_headers(layout: Layout) -> None:
    sizes = Counter(map(_prefix, layout.candidates))
    shared = max(sizes, key=lambda prefix: sizes[prefix] if prefix else 0, default="")
    if shared and 1 < sizes[shared] < len(layout.candidates):
        others = [name for name in layout.candidates if _prefix(name) != shared]
        layout.table.doubt(
            f"{sizes[shared]} headers start with {quoted(shared)}, unlike {listed(others)}",
            Remedy("only the first are candidates here", columns=[glob.escape(shared) + "*"]),
        )


def _constant_columns(layout: Layout) -> None:
    """A consent box, or a question that no one answered, is unlike the candidates around it."""
    table = layout.table
    constant = [at for at in layout.votes if len(set(map(layout.approves, table.values(at)))) == 1]
    varied = sorted(set(layout.votes) - set(constant))
    usual = {value for at in varied for value in table.values(at)}
    longest = max((len(name.split()) for name in table.names(varied)), default=0)
    prefixes = set(map(_prefix, table.names(varied)))

    def is_unlike(at: int) -> bool:
        name = table.header[at]
        in_words = FORM_WORDS.search(name) or len(name.split()) > longest
        return bool(in_words) or _prefix(name) not in prefixes or not table.values(at) <= usual

    if odd := table.names(list(filter(is_unlike, constant)) if varied else []):
        remedy = Remedy("that is no candidate", ignore_columns=odd)
        table.doubt(f"everyone or no one approves {listed(odd)}", remedy)
