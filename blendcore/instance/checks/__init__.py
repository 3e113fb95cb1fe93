"""The checks that validation makes on values."""
