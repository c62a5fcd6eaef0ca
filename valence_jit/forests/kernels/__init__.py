"""EM selection: components, classes of equal forests, the iteration and the pick."""
