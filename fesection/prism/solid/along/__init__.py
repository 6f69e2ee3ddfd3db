"""Along the member: how much of each shape there is at each x."""
