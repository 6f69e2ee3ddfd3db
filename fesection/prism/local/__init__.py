"""Local, distortional and global buckling of a section in one sine wave: the signature curve.

A `problem` is a section under axial stress. `waves` solves its eigenproblem on one mesh, `curve`
follows that over the half-wavelength and refines the mesh, `naming` tells the kinds of mode apart,
and `signature` is what users call. `members` does the same for the most stressed sections of a
member, if their `slenderness` calls for it.
"""

from fesection.prism.local.signature import Signature, WaveMode, buckle

__all__ = ["Signature", "WaveMode", "buckle"]
