"""From raw recordings to the 561 features."""
