"""Reading a plan for a problem that is known already."""
