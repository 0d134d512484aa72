"""What the commands that calibrate a model, or price by one, share."""
