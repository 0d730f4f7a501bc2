"""What to expect of a model on new data, and setting its threshold from some."""
