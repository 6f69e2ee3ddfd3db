"""SVG pictures, read by the rules of SVG 2 and CSS.

`picture.read` finds the page's unit (`page`) and walks the elements (`elements`). Each has a
`style`, and `coordinates` of its own. Those that draw give curves (`shapes`, `path_data`), which
are filled (`paint`), and then clipped or rubbed out (`cuts`).

Until the last step, points are the picture's own (x, y), with y pointing down.
"""
