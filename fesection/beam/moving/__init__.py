"""Trains of wheels that move along a member, and the search for their worst positions.

In the order of the work:

- `travel` says where the trains may be.
- `passage` solves the member for a few dozen positions of a moving load, and interpolates.
- `traffic` adds up the standing loads and the passages, for any x and any positions.
- `search` finds where a quantity, a stress or its range is largest: first among many trial
  positions, and then between them.
- `crossing` and `stresses` gather the results, as the `records` that users get.
- `linear`, `buckling` and `second_order` set up the three analyses.
"""
