"""What users describe a member with, and the checks on it. In the order of the work:

- `file` turns a beam file's tables into the arguments of `Beam`.
- `parts` holds supports, loads and the other records. Each checks itself, with `record` and
  `values`. `unknowns` names the seven motions and forces that they speak of.
- `library` reads and analyses each section once.
- `work_units` converts numbers that carry a unit, and `bare_numbers` doubts those that do not.
- `checks` refuses parts that do not fit together, and `doubts` warns of unlikely ones.
- `expand` turns repeated supports, masses, wheels and patches into plain supports and loads.
"""
