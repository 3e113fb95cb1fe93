"""The methods under test, each on one thread and to a gap far below the tests' tolerance."""

from blendcore.schedule.replay import replay
from tests.figures.in_process import solved

METHODS = {
    "global": {"method": "global"},
    "rmp": {"method": "rmp", "partitions": 2},
    "rdm": {"method": "rdm", "precision": -1},
    "rmp-published": {"method": "rmp", "partitions": 2, "as_published": True},
    "rdm-published": {"method": "rdm", "precision": -2, "base": 2, "as_published": True},
    "mccormick": {"method": "rmp", "partitions": 1},
}


def run(plant, method):
    """Solve, and require that any schedule holds and earns the stated profit."""
    result = solved(plant, **METHODS[method], gap=1e-5, time_limit=600)
    if result.schedule is not None:
        outcome = replay(plant, result.schedule)
        assert outcome.faults == ()
        assert outcome.profit == result.profit
    return result


def disagreements(result, optimum):
    """How a result departs from the true optimum, which is None for an infeasible instance.

    A relaxation may miss an infeasibility or the best schedule. The global method may not.
    """
    exact = result.settings.method == "global"
    if optimum is None:
        checks = {
            "a schedule for an infeasible instance": result.schedule is not None,
            f"{result.status}, but infeasible": exact and result.status != "infeasible",
        }
    elif result.status != "optimal":
        checks = {f"{result.status}, but the optimum is {optimum}": True}
    else:
        slack = 2e-6 * max(10, abs(optimum))
        profit = -float("inf") if result.profit is None else result.profit
        checks = {
            f"bound {result.bound} below {optimum}": result.bound < optimum - slack,
            f"profit {profit} above {optimum}": profit > optimum + 10 * slack,
            f"profit {profit} below {optimum}": exact and profit < optimum - 10 * slack,
            f"bound {result.bound} above {optimum}": exact and result.bound > optimum + 10 * slack,
        }
    return [words for words, failed in checks.items() if failed]
