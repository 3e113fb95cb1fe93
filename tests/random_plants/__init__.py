"""Seeded small instances, invented, that SCIP solves in about a second. Some are infeasible."""

from tests.random_plants.basic import featured_plant, plain_plant, split_plant
from tests.random_plants.ruled import ruled_plant

__all__ = ["featured_plant", "plain_plant", "ruled_plant", "split_plant"]
