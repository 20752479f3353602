"""What a grid holds, before any layout is tried: blocks, their labels, and margins."""
