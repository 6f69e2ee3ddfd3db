"""Exact lines, arcs and splines: singly, as arrays, and chained into loops.

- Singly: `kinds` has the three classes, `formulas` their equations, and `motion` moves them.
  `handles` tidies the splines of drawing programs, and `gentle` cuts curves that turn too far.
- As arrays: `table` holds the shapes of many curves, and `bundle` puts them in their places.
- In loops: `corners` checks a user's list of corners, `loops` builds and measures loops, and
  `simplify` removes needless vertices. `extent` gives sizes, and the tolerances that follow.
"""
