"""What a workbook stores, with one module for each file format. `workbook` makes grids of it."""
