"""A posterior as arrays: `parts` and `pooling` make them, `statistics` and `diagnostics` measure them."""
