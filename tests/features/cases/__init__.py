"""Small plants whose best profit is worked out on paper, at least one for each rule."""

from tests.features.cases import basic, equipment, mixing, orders
from tests.features.cases.registry import CASES, RULE_OF

__all__ = ["CASES", "RULE_OF", "basic", "equipment", "mixing", "orders"]
