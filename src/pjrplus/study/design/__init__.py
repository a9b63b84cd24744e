"""What to run: the config, the models, the grid of elections and the plan of batches."""
