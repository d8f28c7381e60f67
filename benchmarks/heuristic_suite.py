"""The heuristics beside their peers, on one core, with the vertices in random order.

python benchmarks/heuristic_suite.py DATA_FOLDER [--section NAME ...] [--seconds 10] [--alone]
"""

import argparse
import multiprocessing
import resource
import time
import timeit
import tracemalloc
import warnings
from pathlib import Path
from statistics import fmean

import numpy as np
from harness import shuffled_graph, table_rows
from heuristic_peers import best_value

import cutlab
from cutlab.core.search import Search
from cutlab.heuristics.registry import HEURISTICS
from cutlab.heuristics.running import run_heuristic

PARTITIONERS = ("metis", "kahip", "networkx")
HELD_OUT_CUTS = (
    "gset/G55",
    "gset/G70",
    "gset/G81",
    "torus/torusg3-8.dat.gz",
    "torus/torusg3-15.dat.gz",
)
HELD_OUT_BISECTIONS = (
    "johnson/G250.02",
    "johnson/G500.005",
    "johnson/U500.20",
    "dimacs10/delaunay_n10.graph",
    "dimacs10/netscience.graph",
    "walshaw/add32.graph",
)


class Suite:
    def __init__(self, arguments):
        self.data, self.seconds, self.seed = arguments.data, arguments.seconds, arguments.seed
        self.alone = arguments.alone

    def rows(self, table, **wanted):
        return table_rows(self.data / table, **wanted)

    def known(self, problem, options=""):
        rows = self.rows("known.csv", problem=problem, options=options)
        return {row["file"]: int(row["value"]) for row in rows}

    def graph(self, file):
        return shuffled_graph(self.data / file, self.seed)

    def run(self, problem, method="auto", **options):
        return cutlab.heuristic(problem, method, seed=self.seed, threads=1, **options)

    def race(self, name, problem, peers=(), seconds=None):
        """Print and return everyone's value."""
        seconds = seconds or self.seconds
        values = {"cutlab": self.run(problem, time_limit=seconds).value}
        for peer in () if self.alone else peers:
            values[peer] = best_value(peer, problem, seconds)
        print(f"{name:44}", *(f"{who} {value}" for who, value in values.items()), sep="  ")
        return values

    def against_records(self, records, make, peers=()):
        gaps = {}
        for file, record in records.items():
            values = self.race(f"{file} (best known {record})", make(self.graph(file)), peers)
            for who, value in values.items():
                gaps.setdefault(who, []).append(100 * (record - value) / record)
        for who, own in gaps.items():
            matched = sum(gap <= 0 for gap in own)
            print(f"{who}: mean gap {fmean(own):.4f}%, {matched} of {len(own)} matched")

    def against_peers(self, problems, peers):
        level = 0
        for name, problem in problems:
            values = [
                value for value in self.race(name, problem, peers).values() if value is not None
            ]
            level += values[0] == (max if problem.maximise else min)(values)
        if not self.alone:
            print(f"cutlab is no worse than the best peer on {level} of {len(problems)}")


def gset(suite):
    records = suite.known("max-cut")
    chosen = {file: value for file, value in records.items() if file not in HELD_OUT_CUTS}
    chosen = {file: value for file, value in chosen.items() if file.startswith("gset/")}
    suite.against_records(chosen, cutlab.max_cut, ["dwave"])


def bisection(suite, files=None):
    files = files or [row["file"] for row in suite.rows("heuristic-suite.csv")]
    problems = [(file, cutlab.bisection(suite.graph(file))) for file in files]
    suite.against_peers(problems, PARTITIONERS)


def yeast(suite):
    graph = suite.graph("ppi/Scere20170205CR.txt")
    problems = [
        (f"yeast, k = {k}", cutlab.capacitated_max_k_uncut(graph, k=k)) for k in (2, 10, 20)
    ]
    suite.against_peers(problems, ["metis", "kahip"])
    for name, problem in problems:
        for method in ("swap", "ejection-chain", "recursive-greedy"):
            result = suite.run(problem, method)
            share = result.value / graph.total_weight
            print(f"{name}: {method} keeps {share:.3f} of the weight in {result.seconds:.3f} s")


def vertex_bisection(suite):
    optima = {f: v for f, v in suite.known("vertex-bisection").items() if "/small/" in f}
    problems = {file: cutlab.vertex_bisection(suite.graph(file)) for file in optima}
    for method in ("auto", "h1", "h2"):
        values = {file: suite.run(problems[file], method, time_limit=0.1).value for file in optima}
        gaps = [100 * (values[file] - optimum) / optimum for file, optimum in optima.items()]
        print(f"{method}: {gaps.count(0)} of {len(gaps)} optimal, mean gap {fmean(gaps):.2f}%")
    for side in range(3, 28, 3):
        file = f"cmplib/grids/Grid{side}x{side}"
        suite.race(file, cutlab.vertex_bisection(suite.graph(file)), seconds=suite.seconds / 10)


def max_3_cut(suite):
    suite.against_records(suite.known("max-k-cut", "--k 3"), lambda g: cutlab.max_k_cut(g, 3))


def connected(suite):
    graph = suite.graph("dimacs10/power.graph")
    problem = cutlab.capacitated_min_k_cut(graph, k=8, imbalance=0.03, connected=True)
    suite.race("power.graph, 8 connected parts within 3%", problem, ["metis"])


def held_out(suite):
    """Graphs that played no part in tuning."""
    records = suite.known("max-cut")
    suite.against_records(
        {file: records[file] for file in HELD_OUT_CUTS}, cutlab.max_cut, ["dwave"]
    )
    bisection(suite, HELD_OUT_BISECTIONS)


def scale(suite):
    for spelling in ("grid:708x708", "gnp:200000,0.00005"):
        for name in ("bisection", "max_cut"):
            with multiprocessing.get_context("spawn").Pool(1) as fresh:  # for its own peak memory
                print(fresh.apply(_million_edges, (suite, name, spelling)))
    small, large = (cutlab.read_graph(f"gnp:{n},{20 / n}") for n in (2000, 20000))
    for make, method in (
        (cutlab.max_cut, "one-flip"),
        (cutlab.bisection, "fiduccia-mattheyses"),
        (cutlab.bisection, "kernighan-lin"),
    ):
        passes = None if method == "one-flip" else 3
        growth = _usage(suite, make(large), method, passes) / _usage(
            suite, make(small), method, passes
        )
        print(f"{method} at ten times G22's size: time x{growth[0]:.1f}, memory x{growth[1]:.1f}")


def _million_edges(suite, name, spelling):
    problem = getattr(cutlab, name)(spelling)
    result = suite.run(problem)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    cost = f"{result.seconds:.1f} s, {megabytes:.0f} MB"
    return f"{problem.name} of {spelling}, {problem.graph.m} edges: {result.value} in {cost}"


def _usage(suite, problem, method, iterations):
    """Processor seconds, at best of five, and peak bytes."""

    def run():
        run_heuristic(Search(problem, seed=suite.seed), method, iterations=iterations)

    seconds = min(timeit.repeat(run, timer=time.process_time, number=1, repeat=5))
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([seconds, peak])


SECTIONS = {
    section.__name__.replace("_", "-"): section
    for section in (gset, bisection, yeast, vertex_bisection, max_3_cut, connected, held_out, scale)
}


def compile_kernels():
    """So that no timed run waits for the compiler."""
    for problem in (
        cutlab.max_cut("karate"),
        cutlab.bisection("karate", connected=True),
        cutlab.bisection("karate"),
        cutlab.vertex_bisection("karate"),
    ):
        for method in HEURISTICS.accepting(problem):
            cutlab.heuristic(problem, method)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds known.csv")
    parser.add_argument("--section", choices=SECTIONS, nargs="+", default=list(SECTIONS))
    parser.add_argument("--seconds", type=float, default=10, help="for each solver and graph")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--alone", action="store_true", help="leave out the peers")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", cutlab.CutlabWarning)
    compile_kernels()
    for name in arguments.section:
        print(f"\n== {name}", flush=True)
        began = time.perf_counter()
        SECTIONS[name](Suite(arguments))
        print(f"({time.perf_counter() - began:.0f} s)", flush=True)


if __name__ == "__main__":
    main()
