"""Sections from CAD models."""
