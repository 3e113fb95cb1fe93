"""No figure that does not bind changes the answer. `tests.figures.sweep` tries many more seeds."""

import pytest

from tests.figures.metamorphic import trial


@pytest.mark.parametrize("seed", [*range(22), 26, 45, 55, 71, 80])
def test_the_optimum_and_the_status_stay(seed):
    words, faults = trial(seed, breaking=seed % 4 == 0)
    assert faults == [], words
