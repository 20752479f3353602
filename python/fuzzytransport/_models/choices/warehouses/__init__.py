"""Good plans and a proved bound for the choice of which sources to open.

`sites.py` has the problem, and the plan for a given set of sites. `relaxation.py` gives bounds and
promising sets, and `search.py` improves those.
"""
