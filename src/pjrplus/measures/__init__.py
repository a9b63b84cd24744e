"""From a committee to a number, such as its welfare."""

from pjrplus.measures.evaluating import measure, measure_entry, measure_of
from pjrplus.measures.table import MEASURES

__all__ = ["MEASURES", "measure", "measure_entry", "measure_of"]
