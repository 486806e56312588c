"""Getting recordings: download, readers, rhythm annotations and the simulator."""
