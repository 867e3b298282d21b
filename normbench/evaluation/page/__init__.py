"""The parts of a self-contained HTML report. They know figures and labels, not the task."""
