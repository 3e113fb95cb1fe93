"""The metamorphic trials on many more seeds than the tests can afford.

python -m tests.figures.sweep FIRST_SEED END_SEED [EVERY]

Breaking each limit of a schedule takes as long as solving; EVERY does it for every n-th seed only.
"""

import sys
import time

from tests.figures.metamorphic import UNFINISHED, trial

CPU_SECONDS = 4  # a run that needs more counts as unfinished


def main(first, end, every=1):
    """The tally is printed now and then, so that a sweep can go on from where it was stopped."""
    seeds, failures, unfinished = range(int(first), int(end)), 0, 0
    for seed in seeds:
        try:
            words, faults = trial(seed, breaking=seed % int(every) == 0, cpu_seconds=CPU_SECONDS)
        except Exception as error:
            words, faults = f"seed {seed}", [repr(error)[-400:]]
        unfinished += any(fault.startswith(UNFINISHED) for fault in faults)
        failures += any(not fault.startswith(UNFINISHED) for fault in faults)
        for fault in faults:
            print(f"{words}: {fault}", flush=True)
        if seed % 50 == 49 or seed == seeds[-1]:
            tally = f"{failures} fail, {unfinished} unfinished, {time.process_time():.0f} s of CPU"
            print(f"Seeds {first} to {seed}: {tally}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
