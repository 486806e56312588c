"""The report of an experiment, in its own title and its task's words."""
