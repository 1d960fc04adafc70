"""Counts ruined paths of the ten-year Lomax book in compiled Numba, on one core.

Prints the paths a second, the number of paths, and how many were ruined at a capital of 300.
"""
import math
import time

import numba
import numpy as np


@numba.njit(fastmath=True, inline="always")
def hazard(state):
    """A unit exponential number by SplitMix64, which is faster than Numba's own generator."""
    state += np.uint64(0x9E3779B97F4A7C15)
    z = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state, -math.log((np.int64(z >> np.uint64(12)) + 0.5) * 2.0**-52)


@numba.njit(fastmath=True)
def ruined(capital, paths):
    count = 0
    state = np.uint64(1)
    for _ in range(paths):
        state, wait = hazard(state)
        now = wait / 10
        spent = 0.0
        while now <= 10:
            discount = math.exp(-0.05 * now)
            state, size = hazard(state)
            spent += discount * 0.5 * (math.exp(size / 1.5) - 1)
            if spent > capital + 240 * (1 - discount):
                count += 1
                break
            state, wait = hazard(state)
            now += wait / 10
    return count


def main():
    paths = 1_000_000
    ruined(300.0, 1)
    start = time.perf_counter()
    count = ruined(300.0, paths)
    print(paths / (time.perf_counter() - start), paths, count)


main()
