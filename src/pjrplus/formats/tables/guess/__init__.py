"""From cells to a layout. All guessing happens here."""

from pjrplus.formats.tables.guess.steps import find_layout

__all__ = ["find_layout"]
