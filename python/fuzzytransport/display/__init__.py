"""Problems and results for people.

`content/` decides what to say, and `pictures/` where shapes go. `text/` prints that, `html/` shows
it in a notebook, and `report/` makes a page of it. The files beside them spell one name or number.
"""
