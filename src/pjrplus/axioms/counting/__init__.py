"""JR and EJR+."""

from pjrplus.axioms.counting.solver import EJR_PLUS, JR

__all__ = ["EJR_PLUS", "JR"]
