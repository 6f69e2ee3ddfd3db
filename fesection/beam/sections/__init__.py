"""The member's cross-sections, as stiffnesses along x."""
