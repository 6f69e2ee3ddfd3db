"""The exact first-order solution of prismatic members.

`elements` has the closed form within one element, and `system` the equations that join them.
"""
