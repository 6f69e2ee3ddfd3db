"""What a solved solid member tells its user.

`response` answers with the `records`. Its values come from `fields`, and its forces from `balance`.
`extremes` marks what `search` finds, and sets beam theory's value beside it from `comparison`.
"""
