"""Trains of wheels that move along a member, and the search for their worst positions.

In the order of the work:

- `travel` says where the trains may be.
- `passage` solves the member for a few dozen positions of a moving load, and interpolates.
- `traffic` adds up the standing loads and the passages, for any x and any positions.
- `scan` and `climb` find where a linear measure of that is largest: first among many trial
  positions, and then between them.
- `stress_search` does the same for stresses and their ranges, which are not linear.
- `crossing` gathers the results, and `analyses` sets up first order, buckling and second order.
"""
