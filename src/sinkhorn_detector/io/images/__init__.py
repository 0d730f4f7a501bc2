"""From image files to rows of numbers: their embeddings by a pretrained network."""
