"""Results that need no simulation, for figures and for checking the simulation against."""
