"""Not for users: training the bundled models, the experiments of `make paper`, and downloads."""
