"""The fast solver of the 0-1 problem."""
