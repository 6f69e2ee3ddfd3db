"""What users describe a member with, and the checks on it."""
