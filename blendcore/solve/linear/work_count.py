"""A count of work done. Steering by it, never by the clock, makes a run repeatable."""


class WorkCount:
    """`spent` is in rough seconds of one core."""

    def __init__(self) -> None:
        self.spent = 0.0

    def add(self, rows: int, iterations: int) -> None:
        """Count one solve of a linear program."""
        self.spent += 3.5e-8 * (rows + 300) * (iterations + 20)
