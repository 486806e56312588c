"""The local page that shows the ECG behind a result."""
