"""What made each result: the hashes of code and data, and the records kept of them."""
