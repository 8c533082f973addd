"""The long form of the differential test: python tests/differential/run.py 0 3000"""

import argparse
import sys
import traceback
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from differential import drawing
from differential.checks import Trial

import predprey as pp


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("last", type=int, help="the seed after the last")
    parser.add_argument("--reports", type=int, default=10, help="write a report for every n-th")
    options, checked, faults = parser.parse_args(), Counter(), 0
    for seed in range(options.first, options.last):
        try:
            trial = Trial(seed).run(report=seed % options.reports == 0)
            found = trial.faults
            checked += trial.checked + Counter(models=1)
        except pp.PredpreyError as error:
            found = []
            checked["refused"] += 1
            print(f"{seed} was refused: {error}", flush=True)
        except Exception:
            found = [f"{seed} | {drawing.draw(seed)}\n{traceback.format_exc(-4)}"]
        faults += len(found)
        for fault in found:
            print(fault, flush=True)
    print(f"{faults} faults; checked {dict(checked)}")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
