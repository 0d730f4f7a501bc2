"""The protocol for real tables: train at one site, and test there, under drift and elsewhere."""
