PYTHON ?= python3

.PHONY: check test lint compare constraints

check: lint test

test lint compare:
	$(PYTHON) run.py $@

# Needs uv. It keeps the pins that still fit; add UPGRADE=--upgrade to move them all.
constraints:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet $(UPGRADE) --output-file constraints.txt
