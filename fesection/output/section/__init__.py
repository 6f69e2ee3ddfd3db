"""A section's properties and stresses, for people.

`tables` and `stress_tables` lay them out, from a section or a `study` of its stresses, and `row`
gives a batch its line. `pictures` draws the `fields`.
"""
