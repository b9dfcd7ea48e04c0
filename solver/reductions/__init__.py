"""Ways to replace a problem by smaller or simpler ones, and to lift their bounds back."""
