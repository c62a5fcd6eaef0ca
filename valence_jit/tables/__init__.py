"""Columns, frames, signs and spans; reading and writing tables."""
