"""What Snakemake needs before any job starts: the checked config, the jobs, and their settings."""
