"""Small components that share one style sheet."""
