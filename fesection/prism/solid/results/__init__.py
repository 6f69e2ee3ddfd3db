"""What a solved solid member tells its user."""
