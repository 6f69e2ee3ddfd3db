"""Tables, documents, diagrams and solids of members.

All start from a `study`, which holds what one run found. `tables` orders the tables, with those of
`stress_tables` and `envelope_tables`, and `quantities` prints each number in its unit. `documents`
writes the JSON and the CSV, `diagrams` draws along x, and `pictures` gives the 3D view and the VTK.
"""
