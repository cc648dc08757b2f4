"""Provably optimal exact designs for single-arm phase II trials."""
