"""Many models at once: finding them, running a job on each, and the jobs of batch, check and validate."""
