"""A lab's loop: design, pool, measured tables, study and fit."""
