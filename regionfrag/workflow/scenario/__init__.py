"""One event, or a what-if on it: each asset's result, the simulated totals, and the summary."""
