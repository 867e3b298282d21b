"""Benchmark datasets, users' own data, splits and the alignment of parallel editions."""
