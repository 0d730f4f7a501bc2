"""Files: saved detectors, and users' tables."""
