"""Local, distortional and global buckling of a section in one sine wave: the signature curve.

`waves` solves the eigenproblem on one mesh, `curve` follows it over the half-wavelength and refines
the mesh, `naming` tells the kinds of mode apart, and `signature` is what users call.
"""

from fesection.prism.local.signature import Signature, WaveMode, buckle

__all__ = ["Signature", "WaveMode", "buckle"]
