"""The steps of the study, as plain functions of files and settings. Internal."""
