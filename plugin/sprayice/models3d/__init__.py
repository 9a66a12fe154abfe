"""3-D models: a ship file from a model, and a model with the ship's ice on it."""
