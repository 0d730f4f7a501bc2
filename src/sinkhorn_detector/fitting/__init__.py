"""From labelled rows and settings to a fitted model."""
