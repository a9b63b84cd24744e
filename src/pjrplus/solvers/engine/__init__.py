"""The tuned engine: maximise g_c(T) / (cost of T + cost of c) over candidates c and seat sets T.

g_c(T) is the weight of c's supporters whose approved winners all lie in T, and the denominator is
the *level*. T must be proper, unless c fits in the money that is left. In a committee election
every cost is 1. The best ratio so far is the *record*. Every step either proves that something
cannot beat it, or raises it.

- `passes` reads the ballots: bounds for each candidate, then each one's supporters, merged.
- `search` takes the candidates in turn.
- `branches` keeps T proper, where all k seats together would beat the record.
- `assignment` gives it the loads that bound all its branches at once.
- `dinkelbach` raises the record with minimum cuts.

No number exceeds 2 * (highest level + 1) * (total weight). `search` and the steps under it also
run on Python integers, so an index that meets a weight goes through `int()`.
"""
