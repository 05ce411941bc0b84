"""Reading someone else's table of averages, and comparing it with the data set."""
