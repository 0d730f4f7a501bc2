"""The protocol for images: embed them once, and then fit and test on the embeddings."""
