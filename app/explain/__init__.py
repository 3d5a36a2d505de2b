"""What the curves mean, and what a real filament is in the model's terms."""
