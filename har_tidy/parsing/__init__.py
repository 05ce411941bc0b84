"""From bytes to text, to cells, to numbers. Nothing here knows which data set it is reading."""
