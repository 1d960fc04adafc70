"""Counts the ruined paths of a book with Poisson arrivals and Lomax claims, in compiled Numba, on one core.

usage: counting.py PATHS CAPITAL YEARS RATE PREMIUM INTEREST SHAPE SCALE CAP
Prints the paths a second, and how many were ruined.
"""
import math
import sys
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


def counter(capital, years, rate, premium, interest, shape, scale, cap):
    """The book's figures are compiled in as constants."""

    @numba.njit(fastmath=True)
    def ruined(paths):
        count = 0
        state = np.uint64(1)
        for _ in range(paths):
            state, wait = hazard(state)
            now = wait / rate
            spent = 0.0
            while now <= years:
                discount = math.exp(-interest * now) if interest > 0 else 1.0
                state, size = hazard(state)
                spent += discount * min(scale * (math.exp(size / shape) - 1), cap)
                if spent > capital + premium * ((1 - discount) / interest if interest > 0 else now):
                    count += 1
                    break
                state, wait = hazard(state)
                now += wait / rate
        return count

    return ruined


def main():
    paths, ruined = int(sys.argv[1]), counter(*map(float, sys.argv[2:]))
    ruined(1)
    start = time.perf_counter()
    count = ruined(paths)
    print(paths / (time.perf_counter() - start), count)


main()
