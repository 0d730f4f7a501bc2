"""The paper's claims, and the verdict that a study's results give on each."""
