"""What a config means: its checks, and the methods, data sets and protocol that it names."""
