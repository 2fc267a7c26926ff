"""Plans a large network product by product, with prices on what the products share."""
