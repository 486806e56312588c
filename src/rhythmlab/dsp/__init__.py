"""Signal processing: filters, windows and their labels, QRS detection."""
