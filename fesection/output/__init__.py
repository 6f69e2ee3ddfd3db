"""Tables, JSON, VTK, pictures, reports and solver cards.

Each kind of result has a folder: `section`, `rails`, `beam`, `local`, `solid`. `report` and `cards`
make pages and cards of them. The modules here are what they share: `text` and `print_units` for
numbers, `documents` for JSON, `cells` for CSV, `scene` and `tessellation` for pictures, and `vtk`.
`meshes` writes a mesh, `parts` draws an ambiguous drawing, and `plot` draws any result, by the
module that `kinds` finds for it.
"""
