"""The engine of an experiment: its settings, plan, variants, report and comparison."""
