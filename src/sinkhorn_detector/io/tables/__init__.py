"""Users' files: one reader for the command and the workflow."""
