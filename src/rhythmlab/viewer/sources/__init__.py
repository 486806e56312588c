"""What can be viewed: results, scans and bare recordings, each read into a `Collection`."""
