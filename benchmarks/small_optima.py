"""Reproduce the known optima of cmplib/small through Pyomo and HiGHS.

python benchmarks/small_optima.py DATA_FOLDER
"""

import argparse
import sys
import time
from pathlib import Path

from harness import table_rows

import cutlab
from cutlab.problems import make_problem


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds known.csv")
    parser.add_argument("--formulation", help="by default, the one that suits each instance")
    arguments = parser.parse_args()
    known = table_rows(arguments.data / "known.csv")
    rows = [row for row in known if row["file"].startswith("cmplib/small/")]
    began, matched = time.perf_counter(), 0
    for row in rows:
        problem = make_problem(row["problem"], arguments.data / row["file"])
        # Solving the model itself keeps reductions and cheap bounds from taking HiGHS's place.
        model = cutlab.formulate(problem, arguments.formulation)
        result = cutlab.solve(model, time_limit=60, threads=1)
        if (result.status, result.value) == ("optimal", int(row["value"])):
            matched += 1
        else:
            print(row["problem"], row["file"], result.status, result.value, "not", row["value"])
    print(f"{matched} of {len(rows)} optima reproduced in {time.perf_counter() - began:.1f} s")
    return int(matched < len(rows))


if __name__ == "__main__":
    sys.exit(main())
