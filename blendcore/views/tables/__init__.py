"""Tables, as data frames."""
