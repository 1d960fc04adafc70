#!/usr/bin/env python3
"""Prints reference_tails.inc: each law's two tails from its textbook formula, by mpmath, good to 50 digits."""
from mpmath import atan, betainc, erfc, exp, expm, gammainc, inf, log, matrix, mp, mpf, nstr, pi, sin, sqrt

mp.dps = 90  # 1 - S loses at most 12 digits here.


def upper_gamma(a, y):
    return gammainc(a, y, inf, regularized=True)


def student(df, z):
    half = betainc(mpf(df) / 2, 0.5, 0, df / (df + z * z), regularized=True) / 2
    return half if z > 0 else 1 - half


def staircase(k):
    return mpf(10) ** (-1.5 * (k + atan(k * sin(2 * pi * k) / (1 + 2 * k * sin(pi * k) ** 2)) / pi))


def log_periodic(y, w=2 * pi / log(10)):
    return exp(-2.5 * (y + 0.5 * sin(w * y) / w))


def piecewise(x):
    return (min(x, 5) / mpf(2)) ** -0.5 * (min(max(x, 5), 40) / mpf(5)) ** -3 * (max(x, 40) / mpf(40)) ** -1.5


def phases(x):
    return sum(matrix([[0.25, 0.75]]) * expm(matrix([[-3, 1], [0.5, -1]]) * x))


def splice(x):
    return 1 - 0.75 * (1 - exp(-x)) / (1 - exp(-2)) if x <= 2 else 0.25 * (3 / (1 + x)) ** 2


# The law, the lower end of its support, and its tail.
LAWS = [
    ("pareto({.shape = 2.5, .minimum = 2})", 2, lambda x: (x / 2) ** -2.5),
    ("lomax({.shape = 1.5, .scale = 2})", 0, lambda x: (1 + x / 2) ** -1.5),
    ("generalized_pareto({.shape = 0.25, .scale = 2, .location = 3})", 3, lambda x: (1 + (x - 3) / 8) ** -4),
    ("log_periodic_pareto({.shape = 2.5, .minimum = 2, .amplitude = 0.5, .period = 10})", 2,
     lambda x: log_periodic(log(x / 2))),
    ("staircase_pareto({.shape = 1.5, .minimum = 2, .period = 10})", 2, lambda x: staircase(log(x / 2, 10))),
    ("piecewise_pareto({.thresholds = {2, 5, 40}, .shapes = {0.5, 3, 1.5}})", 2, piecewise),
    ("burr({.shape1 = 2.5, .shape2 = 0.75, .scale = 3})", 0, lambda x: (1 + (x / 3) ** 0.75) ** -2.5),
    ("burr({.shape1 = 0.25, .shape2 = 8, .scale = 3})", 0, lambda x: (1 + (x / 3) ** 8) ** -0.25),
    ("log_logistic({.shape = 1.5, .scale = 3})", 0, lambda x: 1 / (1 + (x / 3) ** 1.5)),
    ("frechet({.shape = 1.5, .scale = 3})", 0, lambda x: -mp.expm1(-((x / 3) ** -1.5))),
    ("inverse_gamma({.shape = 1.5, .scale = 3})", 0, lambda x: gammainc(1.5, 0, 3 / x, regularized=True)),
    ("inverse_gamma({.shape = 40, .scale = 3})", 0, lambda x: gammainc(40, 0, 3 / x, regularized=True)),
    ("log_gamma({.shapelog = 2.5, .ratelog = 1.5})", 1, lambda x: upper_gamma(2.5, 1.5 * log(x))),
    ("student_t({.df = 2.5, .location = -1, .scale = 2})", -1e6, lambda x: student(2.5, (x + 1) / 2)),
    ("student_t({.df = 300})", -10, lambda x: student(300, x)),
    ("benktander1({.alpha = 2, .beta = 3, .minimum = 2})", 2,
     lambda x: (1 + 3 * log(x / 2)) * (x / 2) ** (-3 - 3 * log(x / 2))),
    ("benktander2({.alpha = 2, .beta = 0.25, .minimum = 2})", 2,
     lambda x: (x / 2) ** -0.75 * exp(8 * (1 - (x / 2) ** 0.25))),
    ("lognormal({.meanlog = 1, .sdlog = 2})", 0, lambda x: erfc((log(x) - 1) / sqrt(8)) / 2),
    ("heavy_weibull({.shape = 0.25, .scale = 3})", 0, lambda x: exp(-((x / 3) ** 0.25))),
    ("weibull({.shape = 2.5, .scale = 3})", 0, lambda x: exp(-((x / 3) ** 2.5))),
    ("exponential({.rate = 3})", 0, lambda x: exp(-3 * x)),
    ("gamma({.shape = 2.5, .rate = 2})", 0, lambda x: upper_gamma(2.5, 2 * x)),
    ("erlang({.stages = 3, .rate = 2})", 0, lambda x: (1 + 2 * x + 2 * x * x) * exp(-2 * x)),
    ("phase_type({.initial = Eigen::VectorXd{{0.25, 0.75}}, .generator = Eigen::MatrixXd{{-3, 1}, {0.5, -1}}})", 0,
     phases),
    ("spliced(ruin::exponential({.rate = 1}), ruin::lomax({.shape = 2, .scale = 1}), "
     "{.threshold = 2, .tail_probability = 0.25})",
     0, splice),
]
LEVELS = [1 - 1e-10, 0.9, 0.3, 1e-3, 1e-20, 1e-100, 1e-200, 1e-300]


def point_near(tail, lower, level):
    """A double at which the tail is just below the level."""
    low, high = -60, 0
    while tail(lower + exp(high)) > level:
        low, high = high, high + 4
    for _ in range(45):
        middle = mpf(low + high) / 2
        low, high = (middle, high) if tail(lower + exp(middle)) > level else (low, middle)
    return float(lower + exp(high))


print("// Written by reference_tails.py. A row is x, P(X > x) and P(X <= x).")
for law, lower, tail in LAWS:
    print(f'{{"{law.split("(")[0]}", ruin::{law}, {{')
    for level in LEVELS:
        x = point_near(tail, lower, level)
        above = tail(mpf(x))
        print(f"  {{{x!r}, {nstr(above, 20)}, {nstr(1 - above, 20)}}},")
    print("}},")
