"""The refusal of columns that hold more than marks, with the readings that are worth a try."""

from collections import defaultdict

from pjrplus.formats.advice import Refusal, Remedy
from pjrplus.formats.tables.guess import words
from pjrplus.formats.tables.layout import Table
from pjrplus.text import listed, quoted


def unplaced(table: Table, odd: list[int], votes: list[int]) -> Refusal:
    """Of the columns `votes`, those in `odd` hold more than marks."""
    holding, rows = defaultdict(list), list[int]()
    for at in odd:
        first, *later = (~table.columns[at].where(words.is_mark)).nonzero()[0][:2]
        holding[table.columns[at][first]].append(table.header[at])
        rows += [first, *later]

    def found(value: str) -> str:
        form = "columns {} hold {}" if holding[value][1:] else "column {} holds {}"
        return form.format(listed(holding[value]), quoted(value))

    seen = f"line {table.lines[rows[0]]}: {listed(holding, 6, found)}"
    seen += ". A mark is 1/0, TRUE/FALSE, yes/no or x/blank"
    if any(map(words.NUMBER.fullmatch, holding)):
        seen += f", and {words.NOT_APPROVALS}"
    if len(set(rows)) == 1 and odd[1:] and len(table.lines) > 2:
        seen += ". No other row is like it, so it may hold totals or headings"
        return Refusal(seen, see=["header_line", "data_line"])
    see = ["approve", "ignore_columns", "choices_column", "layout", "data_line"]
    return Refusal(seen, *_remedies(table, odd, votes), see=see)


def _remedies(table: Table, odd: list[int], votes: list[int]) -> list[Remedy]:
    if (slots := list(filter(words.CHOICE_WORD.search, table.names(votes))))[1:]:
        return [Remedy("each cell is one choice, in no order", layout="slots", columns=slots)]

    def holds_votes(at: int) -> bool:
        values, name = table.values(at) - {""}, table.header[at]
        is_few = len(values) <= words.FEW_VALUES and not words.is_about_voters(name)
        return is_few and not values.isdisjoint(words.MARKS | words.ASSENT)

    kept = list(filter(holds_votes, votes))
    if others := table.names(sorted(set(odd) - set(kept))):
        remedy = Remedy(f"there are no votes in {listed(others)}", ignore_columns=others)
        return [remedy] if kept[1:] else []
    return approving(set().union(*map(table.values, kept)))


def approving(values: set[str]) -> list[Remedy]:
    """Among numbers, a 1 approves only beside 0 and -1. Beside a word, it is likely a total."""
    assent = sorted(values & words.ASSENT - {"1"}) or ["1"]
    if assent == ["1"] and not values <= words.MARKS | {"-1"}:
        return []
    return [Remedy(f"only {listed(assent)} approves", approve=assent)]
