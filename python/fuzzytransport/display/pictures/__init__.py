"""Where the shapes of each picture go, for SVG and for matplotlib alike."""
