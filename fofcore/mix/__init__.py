"""The fund of funds: strategies, their wealth, and the best mix of them."""
