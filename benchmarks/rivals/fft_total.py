"""The 99.9 % quantile of a Poisson total of lognormal(0, 2) claims, by a tilted FFT.

usage: fft_total.py CLAIMS TRUTH
Prints the least seconds of several runs, the quantile, and the base-2 logarithm of the least grid that gives six digits.
"""
import sys
import time

import numpy as np
from scipy.special import ndtr

CLAIMS, TRUTH = map(float, sys.argv[1:])
LARGEST_POWER = 25
# The range is chosen with knowledge of the answer, which a user would not have.
RANGE, TILT = 2 * TRUTH, 20


def quantile(size):
    step = RANGE / size
    masses = np.diff(ndtr(np.log((np.arange(size) + 0.5) * step) / 2), prepend=0)
    damping = np.exp(-TILT / size * np.arange(size))
    total = np.fft.irfft(np.exp(CLAIMS * (np.fft.rfft(masses * damping) - 1))) / damping
    below = np.cumsum(total)
    k = np.argmax(below >= 0.999)
    return (k - 0.5 + (0.999 - below[k - 1]) / total[k]) * step


power = next((p for p in range(12, LARGEST_POWER) if abs(quantile(2**p) / TRUTH - 1) < 1e-6), LARGEST_POWER)
seconds = []
for _ in range(5 if power < 23 else 2):
    start = time.perf_counter()
    found = quantile(2**power)
    seconds.append(time.perf_counter() - start)
print(min(seconds), found, power)
