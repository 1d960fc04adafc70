"""Counts ruined paths of the ten-year Lomax book in compiled Numba, on one core.

Prints the paths a second, the number of paths, and how many were ruined at a capital of 300.
"""
import math
import time

import numba
import numpy as np


@numba.njit(fastmath=True)
def ruined(capital, paths, random):
    count = 0
    for _ in range(paths):
        now = random.standard_exponential() / 10
        spent = 0.0
        while now <= 10:
            discount = math.exp(-0.05 * now)
            spent += discount * 0.5 * (math.exp(random.standard_exponential() / 1.5) - 1)
            if spent > capital + 240 * (1 - discount):
                count += 1
                break
            now += random.standard_exponential() / 10
    return count


def main():
    paths = 1_000_000
    random = np.random.Generator(np.random.SFC64(1))
    ruined(300.0, 1, random)
    start = time.perf_counter()
    count = ruined(300.0, paths, random)
    print(paths / (time.perf_counter() - start), paths, count)


main()
