"""Learn the bundled models. `make model` runs these."""
