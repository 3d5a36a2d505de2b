"""The Race view: dilute against crowded swimmers."""
