"""Reading a sheet as the model that Excel's Solver saved in it says.

`model` gives the objective and the constraints as linear forms, `graph` finds the nodes and routes
in them, `labels` their names and direction, and `reader` makes the problem.
"""
