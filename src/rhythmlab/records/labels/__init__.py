"""Labels and patients as people have them: in sheets, and in EDF+ files."""
