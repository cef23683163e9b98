"""Designing an experiment: which library and depth will find every site."""
