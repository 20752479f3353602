"""The core's failures, as the errors that users get."""
