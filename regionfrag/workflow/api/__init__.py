"""The public functions that make and check runs."""
