"""From raw recordings to the 561 features, and between their two scales."""
