"""What a single cell means: numbers, dates and lengths of time."""
