"""The `mprasweep` command."""
