"""Branch and bound: the proof of the bound."""
