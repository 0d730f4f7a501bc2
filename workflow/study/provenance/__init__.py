"""What made each result: the fingerprints of code and data, and the records kept of them."""
