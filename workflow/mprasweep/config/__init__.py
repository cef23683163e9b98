"""From config files to validated scenarios and sweeps."""
