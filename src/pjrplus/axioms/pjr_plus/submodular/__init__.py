"""Fujishige-Wolfe, as three minimisers.

- `library` minimises the paper's function of voters with NumPy and LAPACK (`wolfe`, `corral`).
- `voters` and `seats` are two oracles for one compiled minimiser (`compiled`, `factor`). Where
  int64 or floats are too narrow, they hand over to `wolfe`, which can go on in fractions.
"""
