"""The raw cells of users' tables, in every format that is read."""
