"""From a scenario to counts: the library, binding and the readout, with their seeds."""
