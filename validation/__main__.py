"""Print every comparison, and exit 1 if one fails."""

import sys
from itertools import groupby

from validation import local_buckling, members, sections, solid

rows = sections.rows() + members.rows() + local_buckling.rows() + solid.rows()
print(f"{'':<38}{'expected':>14}{'found':>14}{'difference':>12}{'tolerance':>11}")
for (case, kind, source), group in groupby(rows, lambda r: (r.case, r.kind, r.source)):
    print(f"{case} ({kind}: {source})")
    for row in group:
        print(
            f"  {row.quantity:<36}{row.expected:>14.7g}{row.found:>14.7g}"
            f"{row.found / row.expected - 1:>12.1e}{row.tolerance:>11.0e}  "
            f"{'ok' if row.passed else 'FAILS'}: {row.reason}"
        )
print(f"{sum(row.passed for row in rows)} of {len(rows)} are within their tolerance.")
sys.exit(not all(row.passed for row in rows))
