"""From .gs text to a written model."""
