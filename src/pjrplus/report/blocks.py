"""A report's paragraphs and tables, and the same as lines of text or as HTML."""

import html
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pjrplus.text import printable

Line = tuple[str, str]  # the text, and its Rich style


class Paragraph(NamedTuple):
    text: str
    style: str = ""  # in Rich's words, which are the page's classes too
    indent: int = 0
    opens: bool = False  # a part of the report


class Table(NamedTuple):
    head: list[str]
    rows: list[list[str]]
    words: int  # the column of text; the others hold numbers
    indent: int = 1


Block = Paragraph | Table


def as_lines(blocks: Iterable[Block]) -> Iterator[Line]:
    for block in blocks:
        margin = "  " * block.indent
        if isinstance(block, Table):
            yield from ((margin + text, style) for text, style in _table_lines(block))
            continue
        if block.opens:
            yield "", ""
        yield margin + printable(block.text), block.style


def _table_lines(table: Table) -> Iterator[Line]:
    rows = [list(map(printable, row)) for row in (table.head, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if at == table.words else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip(), "dim" if row is rows[0] else ""


def as_html(blocks: Iterable[Block]) -> str:
    return "\n".join(
        _table_html(block)
        if isinstance(block, Table)
        else tagged("h2" if block.opens else "p", block.text, block.style)
        for block in blocks
    )


def tagged(tag: str, text: str, classes: str = "") -> str:
    # A notebook would typeset what stands between dollar signs, except in these classes.
    classes = f"{classes} tex2jax_ignore mathjax_ignore".strip()
    return f'<{tag} class="{classes}">{html.escape(printable(text))}</{tag}>'


def _table_html(table: Table) -> str:
    def row(tag: str, cells: list[str]) -> str:
        kinds = ("words" if at == table.words else "number" for at in range(len(cells)))
        return f"<tr>{''.join(map(tagged, [tag] * len(cells), cells, kinds))}</tr>"

    rows = [row("th", table.head), *(row("td", cells) for cells in table.rows)]
    return "<table>\n{}\n</table>".format("\n".join(rows))
