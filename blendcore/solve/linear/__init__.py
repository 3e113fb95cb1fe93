"""Linear programs: HiGHS, presolve, and successive linear programming."""
