"""The Poisson problems of a section, and their solution on one mesh."""
