"""Calculations that return results and print nothing."""
