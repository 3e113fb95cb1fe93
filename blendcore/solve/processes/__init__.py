"""The solver's processes, and what they say to the driver."""
