"""The one rule for time, in float64. Every reported figure comes from here."""
