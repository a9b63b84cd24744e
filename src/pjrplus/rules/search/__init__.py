"""The most welfare below a bar on tau, which also gives the lowest tau and the frontier.

- `base` has what both searches share: the judging, and the budget of steps.
- `committees` searches depth first, with `demands` and `descent`. It takes only seats.
- `knapsack` hands the demands to CP-SAT. It takes costs too.
- `lowest`, `tradeoff` and `richest` ask the three questions.
- `local` is the heuristic `tau-search`.
"""
