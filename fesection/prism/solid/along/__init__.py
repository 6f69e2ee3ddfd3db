"""Along the member: how much of each shape there is at each x.

`axis` has the elements, and `sites` groups them by the shapes that they need. `conditions` turns
loads and supports into forces on the section's nodes, and `frontal` solves for the amounts.
"""
