"""What the public functions return: results that show, plot and save themselves."""
