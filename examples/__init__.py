"""Example models for Loxia."""
