"""Tables as people save them, and the point lists and load cases that they hold."""
