"""How each table of an input moves on when the first periods of its plan are done."""
