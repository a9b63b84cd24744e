"""FJR+ and core+."""

from pjrplus.axioms.fractional.programmes import CORE_PLUS, FJR_PLUS

__all__ = ["CORE_PLUS", "FJR_PLUS"]
