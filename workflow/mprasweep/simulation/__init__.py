"""The stages joined up: settings in, seeded datasets and their analyses out."""
