"""normbench as a step of other libraries. Each module needs its extra."""
