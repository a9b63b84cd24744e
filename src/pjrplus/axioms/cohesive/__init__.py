"""PJR, EJR, FJR and the core."""

from pjrplus.axioms.cohesive.search import CORE, EJR, FJR, PJR

__all__ = ["CORE", "EJR", "FJR", "PJR"]
