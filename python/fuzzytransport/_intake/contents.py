from .._data.table import Indices as Indices
