"""From the arguments of `Problem` and `Network` to the arrays of a `RouteTable`."""
