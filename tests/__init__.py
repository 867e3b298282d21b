"""A package, so that no `tests` folder installed by a dependency can shadow it."""
