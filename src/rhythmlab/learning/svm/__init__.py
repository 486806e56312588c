"""A class-weighted support vector machine with a Gaussian kernel."""
