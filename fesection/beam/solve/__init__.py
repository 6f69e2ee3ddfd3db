"""The first-order solution of a member."""
