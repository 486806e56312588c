"""The trained ventricular arrhythmia detector."""
