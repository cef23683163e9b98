"""From a variant's mutations to the probability that it transcribes."""
