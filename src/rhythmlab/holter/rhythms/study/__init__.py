"""Training the AF model, and testing it on people and databases that it has not seen."""
