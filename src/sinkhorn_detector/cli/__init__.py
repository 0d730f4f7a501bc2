"""The `sinkhorn-detector` command."""
