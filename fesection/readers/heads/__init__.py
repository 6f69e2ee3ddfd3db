"""Measured rail heads: from an instrument's open curve to a worn rail. See docs/rails.md.

`formats` reads the points and `trace` tidies them of their `flaws`. `align` lays the trace on a
`new_head`, and `verdict` judges that fit, by the `checks` and by a `search` of the other rails.
`graft` joins the two, and `gauges` measures the wear. `worn` runs these steps in turn.
"""

from fesection.readers.heads.search import head_advice
from fesection.readers.heads.worn import read_head

__all__ = ["head_advice", "read_head"]
