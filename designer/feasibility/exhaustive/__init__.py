"""An ordered search of every protograph, which skips isomorphic partial matrices."""
