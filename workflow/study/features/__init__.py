"""The features that a method sees in place of the raw rows."""
