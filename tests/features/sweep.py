"""The comparison with SCIP on many more seeds than the tests can afford.

python -m tests.features.sweep FIRST_SEED END_SEED [METHOD ...] [KIND ...]

The kinds of plant are plain, featured, split and ruled. Without methods or kinds, all are run.
"""

import sys

from blendcore.errors import InputError
from blendcore.schedule.replay import replay
from tests.features.methods import METHODS, disagreements, run
from tests.random_plants import featured_plant, plain_plant, ruled_plant, split_plant
from tests.reference import best

KINDS = {
    "plain": plain_plant,
    "featured": featured_plant,
    "split": split_plant,
    "ruled": ruled_plant,
}
SCIP_SECONDS = 20


def compare(plant, methods):
    """What each method, and the replay of SCIP's schedule, disagrees with SCIP about."""
    optimum = best(plant, SCIP_SECONDS)
    if optimum.schedule is not None:
        outcome = replay(plant, optimum.schedule)
        differs = abs(outcome.profit - optimum.profit) > 1e-4
        yield "replay", [*map(str, outcome.faults), *[f"profit {outcome.profit}"] * differs]
    for method in methods:
        try:
            yield method, disagreements(run(plant, method), optimum.profit)
        except (AssertionError, RuntimeError, InputError) as error:
            if not (isinstance(error, InputError) and METHODS[method].get("as_published")):
                yield method, [repr(error)]


def main(first, end, *words):
    if unknown := set(words) - {*METHODS, *KINDS}:
        sys.exit(f"{min(unknown)} is not one of: {', '.join([*METHODS, *KINDS])}")
    methods, kinds = ([x for x in known if x in words] or known for known in (METHODS, KINDS))
    runs = failures = unsolved = 0
    for seed in range(int(first), int(end)):
        for kind in kinds:
            try:
                for method, found in compare(KINDS[kind](seed), methods):
                    runs, failures = runs + 1, failures + bool(found)
                    for what in found:
                        print(f"{kind}_plant({seed}), {method}: {what}", flush=True)
            except RuntimeError as error:
                unsolved += 1
                print(f"{kind}_plant({seed}): {error}", flush=True)
    print(f"{failures} of {runs} runs disagree with SCIP; it left {unsolved} plants unsolved")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
