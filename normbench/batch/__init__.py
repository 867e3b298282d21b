"""Running an editor over many files: where results go, in parallel, and resuming."""
