"""The fast solvers of the two convex relaxations."""
