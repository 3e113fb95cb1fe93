"""The manager's page: what was changed, what it does to the profit, how sure that is, and why."""
