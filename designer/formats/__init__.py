"""Reading and writing the matrix formats of the LDPC ecosystem."""
