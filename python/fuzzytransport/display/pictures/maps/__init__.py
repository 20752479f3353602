"""A plan between points as a map, laid out once for the report and for matplotlib."""
