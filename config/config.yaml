# Run settings. README.md, beside this file, explains every key.
seed: 2024
data: builtin
