"""Mixed finite elements of high order, for whatever has no closed-form solution."""
