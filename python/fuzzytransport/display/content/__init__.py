"""What to say: the sentences and the tables, in no format yet."""
