"""From a drawing's loose curves to a section, without guessing.

A format's reader (`dxf`, `svg`) fills a `Sheet` with strokes. `choose.section_of` then runs:

1. `chain`: strokes to closed loops, on the graph that `network` and `overshoot` build.
2. `nest`: loops to parts, each an outline with its holes. `hatches` adds what is hatched.
3. `doubts` and `gaps`: could the drawing mean something else, or is a loop broken?
4. The section, or an error that lists the parts (`report`) and carries their picture (`choice`).

The shares that tell lettering, arrows and broken loops from the section are judgements about how
people draw, not derived values. Each is named where it is used. Whatever they set aside is
counted in a warning.
"""

from fesection.readers.drawing.choose import section_of
from fesection.readers.drawing.sheet import Sheet, Stroke

__all__ = ["Sheet", "Stroke", "section_of"]
