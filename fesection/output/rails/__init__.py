"""A rail's mass per metre and a measured head's wear: as values, tables and pictures."""
