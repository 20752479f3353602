"""From the bytes of a file, or from data frames, to a problem.

`dispatch` tells the kinds of file apart. JSON and other texts go to their reader in `formats`. A
table becomes a grid of `cells`, `survey` finds the blocks in it, and one of the `layouts` says
which are the costs and the quantities. Whatever has a row for each route, from any source, is
read by `route_list`. `unused` and `unhonoured` name what is left over, and `trials` tries the
options that a refusal would suggest.
"""
