"""Measures ruin-capital on made-up records: how often its checks fail a clean one, and its time beside a plain run."""
import collections
import datetime
import json
import random
import resource
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

RECORDS = Path(__file__).resolve().parent.parent / "tests" / "program" / "records"
MOST_FALSE_ALARMS = 0.1


def lomax(dice):
    index = dice.choice([1.8, 2, 2.5, 3])
    return lambda: 1000 * (dice.random() ** (-1 / index) - 1)


def pareto(dice):
    excess = lomax(dice)
    return lambda: 1000 + excess()


def lognormal(dice):
    spread = dice.choice([1, 1.5])
    return lambda: dice.lognormvariate(7, spread)


def clean_record(dice, loss, years, rate):
    """Poisson arrivals and independent losses of one law."""
    rows, time = ["Date,Loss"], dice.expovariate(rate)
    while time < years:
        rows.append(f"{datetime.date(2000, 1, 1) + datetime.timedelta(int(time * 365.25))},{loss() + 0.01:.2f}")
        time += dice.expovariate(rate)
    return "\n".join(rows)


def run(program, *flags, text=None):
    done = subprocess.run([program, *flags, "--format", "json"], input=text, check=True, capture_output=True, text=True)
    return json.loads(done.stdout)


def false_alarms(program, table, row, records=200):
    def failures(family, seed):
        dice = random.Random(f"{family.__name__} {seed}")
        text = clean_record(dice, family(dice), dice.choice([5, 10, 10, 15, 20]), dice.choice([20, 50, 100, 200]))
        checks = run(program, "-", "--resamples", "0", "--max-paths", "128", "--threads", "1", text=text)["checks"]
        return [each["name"] for each in checks if not each["passed"]]

    table("clean losses", f"of {records} records, fail any check", "by check", "target")
    for family in (lomax, pareto, lognormal):
        with ThreadPoolExecutor(2) as pool:
            found = list(pool.map(failures, [family] * records, range(records)))
        names = collections.Counter(name for each in found for name in each)
        row(family.__name__, str(sum(map(bool, found))), ", ".join(f"`{name}` {count}" for name, count in names.most_common()),
            f"at most {MOST_FALSE_ALARMS * records:.0f}")


def processor_time(program, *flags, text=None):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run(program, *flags, text=text)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def times(program, table, row):
    dice = random.Random(1)
    million = clean_record(dice, lomax(dice), 10, 100_000)
    plain = processor_time(program)
    table("run", "processor time", "over the built-in book's")
    row("the built-in book", f"{plain:.2g} s", "1")
    for name, flags, text in (("the same with `--retention 50 --horizon 1,5`", ["--retention", "50", "--horizon", "1,5"], None),
                              ("`trend.csv`", [RECORDS / "trend.csv"], None),
                              ("`overdispersed.csv`", [RECORDS / "overdispersed.csv"], None),
                              ("the same with `--rate-variation fit`", [RECORDS / "overdispersed.csv", "--rate-variation", "fit"], None),
                              ("a million losses", ["-"], million)):
        seconds = processor_time(program, *flags, text=text)
        row(name, f"{seconds:.2g} s", f"{seconds / plain:.2g}")
