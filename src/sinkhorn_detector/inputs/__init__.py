"""The way in. Each module takes cells or pixels from ``io`` once, and hands them to ``encoding``.

Nothing behind this package reads a user's file.
"""
