"""The rules of the library abcvoting."""

from pjrplus.rules.abcvoting.adapter import abcvoting_rule

__all__ = ["abcvoting_rule"]
