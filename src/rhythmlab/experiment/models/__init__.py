"""Models: estimators of the filtered samples, trained and tested on the sweep's splits."""
