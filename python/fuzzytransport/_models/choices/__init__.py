"""Problems with choices of yes or no: which sites open, which routes run, and with how many loads.

`rules.py` says what may be chosen, and what flow is left once it is. `program.py` writes that for
HiGHS, which `highs.py` runs. `searches.py` lists our own ways to a good plan, and `contest.py`
keeps the best plan and the best bound of them all.
"""
