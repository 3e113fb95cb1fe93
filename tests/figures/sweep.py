"""The metamorphic trials on many more seeds than the tests can afford.

python -m tests.figures.sweep FIRST_SEED END_SEED
"""

import sys
import time

from tests.figures.metamorphic import trial


def main(first, end):
    seeds, failures = range(int(first), int(end)), 0
    for seed in seeds:
        try:
            words, faults = trial(seed)
        except Exception as error:
            words, faults = f"seed {seed}", [repr(error)[-400:]]
        failures += bool(faults)
        for fault in faults:
            print(f"{words}: {fault}", flush=True)
    print(f"{failures} of {len(seeds)} plants fail, in {time.process_time():.0f} s of CPU")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
