"""What can be proven of a fitted detector."""
