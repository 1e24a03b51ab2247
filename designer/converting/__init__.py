"""`convert`, with the systematic form and the generator matrix that it can write."""
