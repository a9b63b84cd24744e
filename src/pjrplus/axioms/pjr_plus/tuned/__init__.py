"""The tuned method: maximise g_c(T) / (cost of T + cost of c) over candidates c and seat sets T.

g_c(T) is the weight of c's supporters whose approved winners all lie in T, and the denominator is
the *level*. T must be proper, unless c fits in the money that is left. In a committee election
every cost is 1. Every step either raises the best ratio so far, or proves that something cannot.

- `mincut` runs the steps below, and turns the result into a witness.
- `passes` reads the ballots: bounds for each candidate, then each one's supporters, merged.
- `search` takes the candidates in turn.
- `branches` keeps T proper, where all k seats together would beat the best ratio.
- `assignment` gives it the loads that bound all its branches at once.
- `dinkelbach` raises the best ratio with minimum cuts, which `balance` finds.

No number exceeds 2 * (highest level + 1) * (total weight). `search` and the steps under it also
run on Python integers, so an index that meets a weight goes through `int()`.
"""
