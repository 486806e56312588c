"""Finding atrial fibrillation (AF) and pauses, in a recording whose beats are marked."""
