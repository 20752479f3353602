"""Problems as JSON: our own format, other spellings of its keys, and lists of objects."""
