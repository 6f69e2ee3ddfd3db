"""Stresses under the eight resultants: at points, through cuts, and their extremes."""
