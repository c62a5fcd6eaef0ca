"""Trees, networks, and how each kind of model is fitted."""
