"""Finding the same recording under two names, by its samples."""
