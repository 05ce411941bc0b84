"""Other people's tables: how they are read and recognised. A default run needs none of it."""
