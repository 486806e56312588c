"""The settings of the workflow, and their validation."""
