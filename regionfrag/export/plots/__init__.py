"""Plots of results. Import them only when needed: all but `budgets` load matplotlib, which is slow."""
