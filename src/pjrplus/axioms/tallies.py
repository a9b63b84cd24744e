"""A voter's *tally* packs what their approved winners cost above how many those are.

So one sum orders the voters by what they have, and shows who approves no winner, or every one.
"""

import numpy as np

from pjrplus.exact import Array
from pjrplus.kernels.jit import step

# There are fewer than 2^20 candidates, so a count of them never carries into the cost.
COUNT_BITS = 20
# Below this, a sum of prices leaves room for the count in int64.
PRICE_LIMIT = 2**40


@step
def tallies_of_winners(seat_of: Array, prices: Array) -> Array:
    tallies = np.zeros(len(prices), prices.dtype)
    for candidate in range(len(prices)):
        if seat_of[candidate] >= 0:
            tallies[candidate] = (prices[candidate] << COUNT_BITS) + 1
    return tallies
