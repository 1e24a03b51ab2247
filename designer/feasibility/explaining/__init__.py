"""Why there is no protograph, in a form that a person can check."""
