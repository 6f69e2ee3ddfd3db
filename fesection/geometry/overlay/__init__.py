"""Laying regions over one another: where curves meet, the faces between them, and the result."""
