"""Runs the built benchmarks and their rivals, checks that all sides agree, and prints the ratios as Markdown.

The targets live here, each beside its measurement, and are printed in a last column that docs/performance.md leaves out.

usage: compare.py BUILD_FOLDER [PART]...     parts: formula simulation ways solver totals pieces compile scaling coverage hunt
                                             solver_hunt totals_hunt program
"""
import json
import math
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import program as capital_program

HERE = Path(__file__).resolve().parent
BUILT = Path(sys.argv[1])
TRUE_PSI = {300: 0.00479980036612, 10000: 2.48791674291e-5}  # The ten-year Lomax book, by collocation.


def output(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def measure(program, pattern=".", repetitions=5):
    """Each benchmark's fastest repetition. Repetitions are interleaved, so that drift hits all alike."""
    text = output(BUILT / program, f"--benchmark_filter={pattern}", "--benchmark_format=json", "--benchmark_min_time=0.1",
                  f"--benchmark_repetitions={repetitions}", "--benchmark_enable_random_interleaving=true")
    best = {}
    for run in json.loads(text)["benchmarks"]:
        if run["run_type"] == "iteration":
            run["seconds"] = run["real_time"] * {"ns": 1e-9, "ms": 1e-3}[run["time_unit"]]
            name = run["name"].removesuffix("/real_time")
            best[name] = min(best.get(name, run), run, key=lambda each: each["seconds"])
    return best


def agree(what, first, second, allowed):
    if not abs(first - second) <= allowed:
        sys.exit(f"{what}: the sides disagree, {first!r} against {second!r}")


def figure(x):
    return f"{float(f'{x:.3g}'):,.0f}" if x >= 100 else f"{x:.3g}"


def duration(seconds):
    scale, unit = next(each for each in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")) if seconds >= each[0] or each[1] == "ns")
    return f"{figure(seconds / scale)} {unit}"


def table(*columns):
    print("\n| " + " | ".join(columns) + " |\n" + "|---" * len(columns) + "|")


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def ratios():
    table("work", "time", "beside", "ratio", "target")


def faster(work, ours, rival, theirs, target):
    row(work, duration(ours), rival, figure(theirs / ours) + " × faster", figure(target) + ("" if theirs / ours >= target else ", **missed**"))


def slower(work, ours, rival, theirs, target):
    row(work, duration(ours), rival, figure(ours / theirs) + " × as long", f"at most {target}" + ("" if ours / theirs <= target else ", **missed**"))


def formula():
    runs = measure("formula")
    ratios()
    for line in output("Rscript", HERE / "rivals/integrate.R").splitlines():
        name, seconds, check = line.split()
        ours, boost = runs[f"curve/{name}/ruin"], runs[f"curve/{name}/boost"]
        for theirs in (boost["check"], float(check)):
            agree(name, ours["check"], theirs, 10_000 * 1e-10)
        work = "10,000-point curve, " + name.replace("_", " ")
        faster(work, ours["seconds"], "Boost quadrature", boost["seconds"], 10 if name.startswith("multi_risk") else 20)
        faster(work, ours["seconds"], "R `integrate`", float(seconds), 200)
    for name in (each.split("/")[1] for each in sorted(runs) if each.endswith("/second")):
        first, second, shift = (runs[f"order/{name}/{part}"]["seconds"] for part in ("first", "second", "shift"))
        slower(f"second-order curve, {name.replace('_', ' ')}; its shift takes {duration(shift)}", second, "the first-order one", first, 2)
    agree("one call", runs["call/ruin"]["check"], runs["call/boost"]["check"], 1e-10)
    faster("one call from a new model", runs["call/ruin"]["seconds"], "Boost quadrature", runs["call/boost"]["seconds"], 1)


def counting_rate(paths, psi, *book):
    """The paths a second of counting in Numba. The book is as rivals/counting.py takes it."""
    rate, ruined = map(float, output(sys.executable, HERE / "rivals/counting.py", *map(str, (paths, *book))).split())
    agree("counting", ruined, paths * psi, 5 * math.sqrt(ruined))
    return rate


def simulation():
    runs = measure("simulation", "-far/")
    narrow = measure("simulation_avx2", "plain/real|rate/lomax")
    each_claim = lambda run: run["seconds"] / run["claims"]
    for run in (runs["plain"], runs["rate/lomax"], narrow["rate/lomax"]):
        agree("ten-year book", run["psi"], TRUE_PSI[300], 0.01 * TRUE_PSI[300])
    lomax = each_claim(runs["rate/lomax"])
    ratios()
    faster("a claim, Lomax, widest vectors", lomax, "the estimator written plainly", each_claim(runs["plain"]), 10)
    faster("a claim, Lomax, AVX2", each_claim(narrow["rate/lomax"]), "the estimator written plainly", each_claim(narrow["plain"]), 5)
    slower("a claim, Lomax", lomax, "its random numbers, logs and exponentials", each_claim(runs["limit"]), 2)
    for name in ("lognormal", "weibull", "spliced", "cox", "multi_risk", "delayed"):
        slower("a claim, " + name.replace("_", " "), each_claim(runs["rate/" + name]), "Lomax", lomax, 3)

    rate = counting_rate(1_000_000, TRUE_PSI[300], 300, 10, 10, 12, 0.05, 1.5, 0.5, 1e300)
    for (capital, psi), target in zip(TRUE_PSI.items(), (1000, 100_000)):
        run = runs[f"one_percent/{capital}"]
        agree("1 % error", run["psi"], psi, 5 * run["error"])
        faster(f"1 % error at ψ = {psi:.2g}", run["seconds"], "counting in Numba", (1 - psi) / psi * 1e4 / rate, target)

    agree("threads", runs["threads/1"]["psi"], runs["threads/2"]["psi"], 0)
    faster("two threads", runs["threads/2"]["seconds"], "one", runs["threads/1"]["seconds"], 1.9)
    curve, calls = runs["hundred/curve"], runs["hundred/calls"]
    agree("curve", curve["psi"], calls["psi"], 5 * math.hypot(curve["error"], calls["error"]))
    faster("100-point curve", curve["seconds"], "100 calls", calls["seconds"], 3)
    tuned, untuned = runs["variance/default"], runs["variance/plain"]
    agree("Weibull", tuned["psi"], untuned["psi"], 5 * untuned["error"])
    one_percent = lambda run: run["seconds"] / run["paths"] * (100 * run["spread"]) ** 2
    faster(f"1 % error, Weibull, spread {tuned['spread']:.2f}", one_percent(tuned),
           f"the conditional estimator alone, spread {untuned['spread']:.2f}", one_percent(untuned), 5)

    for name in ("lomax", "lognormal", "weibull", "spliced", "cox", "multi_risk", "delayed"):
        run, alone = runs["all_ways/" + name], runs["large_claims/" + name]
        agree(name, run["psi"], alone["psi"], 5 * math.hypot(run["error"], alone["error"]))
        slower("1 % error, " + name.replace("_", " "), run["seconds"], "large claims alone", alone["seconds"], 1.2)

    far = measure("simulation", "far/", 1)
    table("spread at ψ near", "1e-3", "1e-6", "1e-9", "1e-12")
    for name in ("renewal", "cox", "multi_risk", "delayed"):
        row(name.replace("_", " "), *(f"{far[f'far/{name}/{e}']['spread']:.2g}" for e in (3, 6, 9, 12)))


def ways():
    runs = measure("ways", "one_percent/", 2)
    ratios()
    for name, paths, book in (("capped", 5_000_000, (1, 20, 31, 0, 1.5, 1, 10)), ("busy", 20_000, (1, 10_000, 10_200, 0, 5, 4, 1e300))):
        rate = counting_rate(paths, 0.005, runs[f"one_percent/{name}/near"]["capital"], *book)
        for where, target in (("near", 20), ("far", 10_000)):
            run = runs[f"one_percent/{name}/{where}"]
            psi = run["truth"]
            agree(name, run["psi"], psi, 5 * run["error"])
            faster(f"1 % error, {name}, ψ = {psi:.2g}", run["seconds"], "counting in Numba", (1 - psi) / psi * 1e4 / rate, target)

    table("book", "ψ", "spread", "target")
    books = {}
    for name, run in sorted(measure("ways", "hard/", 1).items()):
        agree(name, run["psi"], run["truth"], 5 * run["error"])
        books.setdefault(name.split("/")[1], []).append(run)
    for name, rows in books.items():
        row(name, ", ".join(f"{run['truth']:.0e}" for run in rows), ", ".join(f"{run['spread']:.1f}" for run in rows),
            "at most 6" + ("" if all(run["spread"] <= 6 for run in rows) else ", **missed**"))


def solver():
    runs = measure("solver")
    seconds, low, high = map(float, output("Rscript", HERE / "rivals/actuar_bounds.R").split())
    agree("solver", runs["solve/ever"]["psi"], (low + high) / 2, (high - low) / 2)
    ratios()
    faster("ultimate curve on [0, 1000] to 1e-8", runs["solve/ever"]["seconds"],
           f"actuar's bounds at step 0.25, {100 * (high / low - 1):.2f} % apart", seconds, 30)
    slower("ten-year curve with interest", runs["solve/ten_years_with_interest"]["seconds"], "the ultimate one",
           runs["solve/ever_with_interest"]["seconds"], 30)

    runs = measure("solver_rough", "capital/")
    for rate in (1, 10, 100):
        for interest in (0, 3):
            slower(f"a capital under a cap, {rate} a year, interest {interest} %", runs[f"capital/{rate}/{interest}/24"]["seconds"],
                   "with no cap", runs[f"capital/{rate}/{interest}/0"]["seconds"], 5)
    runs = measure("solver_rough", "stepped/", 2)
    for name, work in (("lines", "2 lines and 5 periods"), ("first_claims", "Weibull waits, 10 claims"),
                       ("within", "Weibull waits, 10 years"), ("ever", "Weibull waits, `ever`")):
        solved, simulated = runs[f"stepped/{name}/0"], runs[f"stepped/{name}/1"]
        agree(name, solved["psi"], simulated["psi"], 5 * simulated["error"])
        faster("100-point curve, " + work, solved["seconds"], "simulating ψ = 0.005 to 1e-4", simulated["seconds"], 1)

    runs = measure("solver_large", repetitions=2)
    table("work, to 1e-8", "size", "time")
    for work, name, sizes in (("ten years, a dense chain: states", "dense_chain", (10, 32)),
                              ("ten years, Erlang waits: stages", "erlang_waits", (10, 32))):
        row(work, " → ".join(f"{size:,}" for size in sizes), " → ".join(duration(runs[f"{name}/{size}"]["seconds"]) for size in sizes))


def totals():
    runs = measure("totals")
    truths = {100: 5853.060117051, 10_000: 108353.4878412, 1_000_000: 7597447.934046}  # By an independent inversion.
    seconds = {claims: runs[f"total_quantile/{claims}"]["seconds"] for claims in truths}
    for claims, truth in truths.items():
        for name in ("total_quantile", "compound_law"):
            agree(name, runs[f"{name}/{claims}"]["capital"], truth, 1e-8 * truth)
    ratios()
    # The target of 50 is for a grid of 2^20 points; the FFT has its six digits on half of that.
    for claims, target in ((100, 50), (10_000, 200)):
        theirs, found, power = map(float, output(sys.executable, HERE / "rivals/fft_total.py", str(claims), str(truths[claims])).split())
        agree("FFT", found, truths[claims], 1e-5 * found)
        faster(f"the 99.9 % quantile of {claims:,} claims", seconds[claims],
               f"NumPy's FFT on 2^{power:.0f} points, off by {abs(found / truths[claims] - 1):.0e}", theirs, target)
    theirs, found = map(float, output("Rscript", HERE / "rivals/actuar_total.R").split())
    agree("actuar", found, truths[100], 0.5)
    faster("of 100 claims", seconds[100], "actuar's recursion at step 0.25", theirs, 200)
    slower("of a million claims", seconds[1_000_000], "of 100", seconds[100], 10)
    slower("building the compound law of a million claims", runs["compound_law/1000000"]["seconds"], "of 100", runs["compound_law/100"]["seconds"], 10)
    slower("its `survival`", runs["compound_tails"]["seconds"] / 1000, "a lognormal's", runs["lognormal_tails"]["seconds"] / 1000, 5)


def pieces():
    runs = measure("pieces")
    table("work", "time", "beside", "ratio")
    for work, name, rival in (("a complex system of 16 unknowns", "lu/{}/16", "Eigen's `PartialPivLU`"),
                              ("of 64 unknowns", "lu/{}/64", "the same"),
                              ("a Fourier transform of 4,096 points", "fft/{}/4096", "Eigen's `FFT`"),
                              ("28 quantiles of a smooth law", "roots/{}_smooth", "Boost's `bracket_and_solve_root`"),
                              ("of a law with atoms", "roots/{}_atoms", "the same"),
                              ("the Hessian of a Burr likelihood", "jets/{}/burr", "Boost's `autodiff`")):
        ours, theirs = runs[name.format("ruin")], runs[name.format("rival")]
        agree(work, ours["check"], theirs["check"], 1e-10 * abs(theirs["check"]))
        calls = f", {ours['calls']:,.0f} calls against {theirs['calls']:,.0f}" if "calls" in ours else ""
        row(work, duration(ours["seconds"]), rival, figure(theirs["seconds"] / ours["seconds"]) + " × faster" + calls)


def building(*command, **environment):
    """Seconds by the clock and of the processor, with no compiler cache."""
    before, start = os.times(), time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env={**os.environ, "CCACHE_DISABLE": "1", **environment})
    after = os.times()
    return (time.perf_counter() - start,
            after.children_user + after.children_system - before.children_user - before.children_system)


def compiling(source, *flags):
    return building(os.environ.get("CXX", "g++"), "-std=c++20", "-O2", f"-I{HERE.parent / 'include'}",
                    *shlex.split(output("pkg-config", "--cflags", "eigen3")), *flags, "-c", source, "-o", os.devnull)[0]


def compile_time():
    readme = HERE.parent / "examples/quick_start.cpp"
    jobs = {"the README's example, header-only": (2.5, readme),
            "a formula, on the headers that it needs": (0.7, HERE / "formula_only.cpp"),
            "the README's example on `ruin::compiled`": (0.8, readme, "-DRUIN_DETAIL_COMPILED")}
    rounds = [[compiling(HERE / "rivals/compile_baseline.cpp"), *(compiling(*job[1:]) for job in jobs.values())]
              for _ in range(3)]
    yardstick, *least = map(min, zip(*rounds))
    ratios()
    for (work, (target, *_)), ours in zip(jobs.items(), least):
        slower("compiling " + work, ours, "the yardstick", yardstick, target)

    with tempfile.TemporaryDirectory() as folder:
        configuring, _ = building("cmake", "-S", HERE / "project", "-B", f"{folder}/project", "-G", "Ninja")
        project, _ = building("cmake", "--build", f"{folder}/project", "--parallel", "2")
        slower("that project's first build, on two cores", configuring + project, "the yardstick", yardstick, 9)
        program, _ = building(HERE.parent / "scripts/run", "--version", RUIN_BUILD_DIR=folder, RUIN_JOBS="2")
        slower("the first `scripts/run`, on two cores", program, "the yardstick", yardstick, 12)
        clock, processor = building(HERE.parent / "scripts/test", RUIN_BUILD_DIR=folder, RUIN_JOBS="2")
        slower(f"a clean `scripts/test`, in processor time; {duration(clock)} on two cores", processor,
               "the yardstick", yardstick, 100)


def scaling():
    table("method", "size", "time", "peak memory")
    groups = {}
    for name in output(BUILT / "scaling", "--benchmark_list_tests").split():
        run = measure("scaling", f"^{name}$", 1)[name]
        groups.setdefault(name.rsplit("/", 1)[0], []).append((int(name.rsplit("/", 1)[1]), run["seconds"], run["megabytes"]))
    for group, runs in groups.items():
        method, size = group.replace("_", " ").split("/")
        row(method, size + " " + " → ".join(f"{r[0]:,}" for r in runs), " → ".join(duration(r[1]) for r in runs),
            " → ".join(f"{r[2]:.0f}" for r in runs) + " MB")


def coverage():
    print("\n" + output(BUILT / "coverage"), end="")


def run_hunt(kinds, *command):
    log = BUILT / f"hunt_{kinds}.log"
    with log.open("w") as each_book:
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=each_book, text=True, check=False)
    print(f"\nThe {kinds} kinds:\n\n" + done.stdout, end="")
    if done.returncode:
        sys.exit(f"hunt: the errors do not hold; {log} has a line for each book")


def solver_hunt():
    run_hunt("solver", BUILT / "solver_hunt")


def totals_hunt():
    run_hunt("totals", BUILT / "totals_hunt")


def hunt():
    for kinds, books in (("common", 560), ("wider", 616), ("fresh", 280), ("risky", 240)):
        run_hunt(kinds, BUILT / "hunt", kinds, str(books))
    solver_hunt()
    totals_hunt()


def program_part():
    for measure_one in (capital_program.times, capital_program.false_alarms):
        measure_one(BUILT.parent / "ruin-capital", table, row)


PARTS = {"formula": formula, "simulation": simulation, "ways": ways, "solver": solver, "totals": totals, "pieces": pieces, "compile": compile_time,
         "scaling": scaling, "coverage": coverage, "hunt": hunt, "solver_hunt": solver_hunt,
         "totals_hunt": totals_hunt, "program": program_part}
for part in sys.argv[2:] or [name for name in PARTS if not name.endswith("_hunt")]:  # Those are parts of the hunt.
    if part not in PARTS:
        sys.exit(f"bench: the part is {part}, but must be one of {', '.join(PARTS)}")
    print(f"\n### {part.capitalize().replace('_', ' ')}")
    PARTS[part]()
