"""Why one point has its result, as tables. Nothing here computes a field again."""
