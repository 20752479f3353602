"""Tables with a header, from files or frames, and which of their columns holds what."""
