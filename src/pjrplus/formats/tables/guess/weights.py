"""A weight, as a spreadsheet of any country writes it."""

import re

from pjrplus.exact import Number, to_weight
from pjrplus.formats.source import at_line, option
from pjrplus.formats.tables.layout import StoredNumber
from pjrplus.text import quoted


def read_weight(text: str, line: int, decimal: str | None, delimiter: str) -> Number:
    """Read 1.5, 1,5, 1,234.5, 1.234,5 or 1 234. Whether 1,234 is above 2 is not guessed."""
    if len(text) < 19 and text.isascii() and text.isdigit():
        return int(text)
    decimal = "." if isinstance(text, StoredNumber) else decimal
    number = re.sub(r"(?<=[0-9])[\s'\u2019](?=[0-9]{3}\b)", "", text)
    if decimal is None:
        marks = re.findall(r"[.,]", number)
        plain_csv = marks == ["."] and delimiter == ","
        if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", number) and not plain_csv:
            raise at_line(
                line,
                f"weight {quoted(text)} could have decimals or thousands; give {option('decimal')}",
            )
        decimal = marks[-1] if marks else "."
        if marks.count(decimal) > 1:
            decimal = "," if decimal == "." else "."
    grouping = "," if decimal == "." else "."
    if re.fullmatch(rf"[0-9]{{1,3}}([{grouping}][0-9]{{3}})+([{decimal}][0-9]*)?", number):
        number = number.replace(grouping, "")
    if grouping in number:
        raise at_line(line, f"cannot read the weight {quoted(text)}")
    return to_weight(number.replace(decimal, "."), f"line {line}: the weight")
