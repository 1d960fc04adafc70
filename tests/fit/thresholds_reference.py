"""Prints the expected values of thresholds_test.cpp: SciPy's laws, a simplex search, differences and quadrature."""
import numpy as np
from scipy import integrate, optimize, stats

# Loss, threshold, limit. The first is below its threshold, and two are on theirs.
BOOK = [(1.5, 2, np.inf)] + [(x, 1, np.inf) for x in (1, 1.625, 2, 2.25, 2.75, 3.25, 3.75, 4, 5.5, 6, 8, 12, 55)]
BOOK += [(x, 2, 20) for x in (2.5, 3, 3.5, 5, 9, 14, 20)] + [(4.5, 1, 4.5)] + [(x, 5, 100) for x in (5, 7, 17, 30, 100)]
x, d, limit = np.array([row for row in BOOK if row[0] >= row[1]]).T
exact = x < limit
FAMILIES = {"pareto": (lambda p: stats.pareto(p[0]), [0.6]),
            "lomax": (lambda p: stats.lomax(p[0], scale=p[1]), [1, 1]),
            "lognormal": (lambda p: stats.lognorm(p[1], scale=np.exp(p[0])), [0, 2]),
            "weibull": (lambda p: stats.weibull_min(p[0], scale=p[1]), [0.3, 0.3]),
            "burr": (lambda p: stats.burr12(p[1], p[0], scale=p[2]), [0.3, 3, 1.3])}


def distance(law):
    """n is the harmonic mean, over the rises of 1 / estimate, of the number entered, times the share of limits not reached."""
    fitted = lambda t: law.sf(t) / law.sf(d.min())
    estimate, unlimited, rises, total = 1, 1, [], 0
    cuts = [*sorted({*x, *d}), np.inf]
    for t, end in zip(cuts, cuts[1:]):
        at_risk, ended, capped = np.sum((d <= t) & (x >= t)), np.sum(exact & (x == t)), np.sum(~exact & (x == t))
        entered = at_risk / (estimate * unlimited)
        rises.append((1 / (estimate * (1 - ended / at_risk)) - 1 / estimate, entered))
        estimate *= 1 - ended / at_risk
        unlimited *= 1 - capped / (at_risk - ended)
        n = unlimited * sum(rise for rise, _ in rises) / sum(rise / size for rise, size in rises)
        if n > 0:
            total += n * integrate.quad(lambda s: (estimate - s) ** 2 / s, fitted(end), fitted(t))[0]
    return total


for name, (law_of, start) in FAMILIES.items():
    def cost(p):
        law = law_of(p)
        return np.nan_to_num(np.sum(law.logsf(d) - np.where(exact, law.logpdf(x), law.logsf(x))), nan=np.inf)
    best = optimize.minimize(cost, start, method="Nelder-Mead", options={"xatol": 1e-10, "fatol": 1e-13, "maxfev": 9999}).x
    steps = np.diag(2e-4 * np.abs(best))
    hessian = [[(cost(best + a + b) - cost(best + a - b) - cost(best - a + b) + cost(best - a - b)) / (4 * a.sum() * b.sum())
                for a in steps] for b in steps]
    print(name, best, np.sqrt(np.diag(np.linalg.inv(hessian))), f"{-cost(best):.10f} {distance(law_of(best)):.7f}")
