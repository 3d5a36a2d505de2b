"""Pages without a server: what the real views send to their scripts, recorded and played back."""
