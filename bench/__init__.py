"""Benchmarks of Loxia and its peers."""
