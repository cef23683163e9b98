"""From a measured table to a scenario. docs/fit.md gives the method."""
