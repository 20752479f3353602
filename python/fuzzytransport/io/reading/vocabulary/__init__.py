"""The words that tell what a header, a caption or a key means, in many languages."""
