"""The case and its elements: nameplate values, with no arithmetic on networks."""
