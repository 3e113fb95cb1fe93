"""Linear programs written a family at a time, over named axes. Needs only numpy and scipy."""
