"""The committed results of each shipped study, against which a run can be checked."""
