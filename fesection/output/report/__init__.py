"""Calculation reports: one HTML page that holds all it shows, and prints on A4."""
