"""The linear programme behind FJR+ and core+: HiGHS steers, and an exact simplex decides.

Given the candidates' fractions y, a voter who lacks `gap` seats of their demand can join with

    z = the least, over sets B of their winners, of (y(their losers) + y(B)) / (gap + |B|).

So the programme maximises a weighted sum of minima over y that sum to 1. In its dual each voter
spreads their weight over such *pieces* B, a piece loads each of its candidates with that weight
over (gap + |B|), and the highest load is minimised. Any spread bounds the value from above.
"""
