"""The steps of the studies, as plain functions of files and settings. Not in the wheel."""
