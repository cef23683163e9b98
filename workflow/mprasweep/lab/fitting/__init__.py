"""From a measured table to a scenario. docs/methods/fit.md gives the method."""
