"""The paper's own algorithms, kept for comparison."""
