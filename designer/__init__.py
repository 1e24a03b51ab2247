"""Design quasi-cyclic LDPC codes of large girth.

>>> import designer
>>> designer.solve(J=15, L=30, dv=3, n2=12).protograph
<Protograph 15×30, n2 = 12>

The names in __init__.pyi load on first use, so that importing the package costs nothing.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
