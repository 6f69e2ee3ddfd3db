"""The search for the positions of the trains that make something largest."""
