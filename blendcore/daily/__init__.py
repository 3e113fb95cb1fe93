"""The scheduler's day: rolling a plan forward, adjusting it by hand, and its tickets."""
