"""Find the files of the data set in a folder or a zip, or say why there are none."""
