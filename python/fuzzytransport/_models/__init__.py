"""What each model honours, and the problem as a linear program."""
