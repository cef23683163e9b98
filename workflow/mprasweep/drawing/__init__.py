"""Matplotlib panels. Only jobs that draw import this."""
