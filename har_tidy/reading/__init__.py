"""What the files of a data set mean, in each of its forms, and where the data came from."""
