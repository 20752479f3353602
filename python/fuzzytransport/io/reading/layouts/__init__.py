"""The ways to lay a problem out in grids.

Each layout offers `readings`, which say which cells are which. `choice` asks the layouts, and
`verdict` takes one reading or refuses. `accounts` names the cells that are left.
"""
