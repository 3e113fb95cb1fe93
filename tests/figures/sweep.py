"""The metamorphic trials on many more seeds than the tests can afford.

python -m tests.figures.sweep FIRST_SEED END_SEED [EVERY]

Breaking each limit of a schedule takes as long as solving; EVERY does it for every n-th seed only.
"""

import sys
import time

from tests.figures.metamorphic import UNFINISHED, trial


def main(first, end, every=1):
    seeds, failures, unfinished = range(int(first), int(end)), 0, 0
    for seed in seeds:
        try:
            words, faults = trial(seed, breaking=seed % int(every) == 0)
        except Exception as error:
            words, faults = f"seed {seed}", [repr(error)[-400:]]
        unfinished += any(fault.startswith(UNFINISHED) for fault in faults)
        failures += any(not fault.startswith(UNFINISHED) for fault in faults)
        for fault in faults:
            print(f"{words}: {fault}", flush=True)
    seconds = time.process_time()
    print(f"{failures} of {len(seeds)} fail, {unfinished} unfinished, {seconds:.0f} CPU s")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
