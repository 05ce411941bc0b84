"""The slips behind wrong tables. `known` words them, and the other modules repeat them."""
