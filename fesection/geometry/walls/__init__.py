"""Thin walls, from their midlines to regions."""
