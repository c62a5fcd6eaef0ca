"""What speaks for an argument or a frame."""
