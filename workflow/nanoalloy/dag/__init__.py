"""What Snakemake needs around the steps: a plan, a cache, jobs, and publication."""
