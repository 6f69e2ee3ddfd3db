"""The exact first-order solution of prismatic members: one element, and the system of them all."""
