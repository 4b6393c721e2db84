"""From a Case to per-unit sequence networks, and their solution."""
