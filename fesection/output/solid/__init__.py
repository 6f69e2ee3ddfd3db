"""The solid member's tables, JSON, VTK file, pictures and report."""
