"""Tables, pictures and files of a section's signature curve."""
