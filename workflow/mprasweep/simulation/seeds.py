"""Random numbers that depend on what is simulated, never on where or when."""

import hashlib

import numpy as np


def stream(seed: int, replicate: int, stage: str, settings: str) -> np.random.Generator:
    """The generator of one stage of one replicate. `settings` spells what the stage uses."""
    digest = hashlib.sha256(f"{seed}\n{replicate}\n{stage}\n{settings}".encode()).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest[:16])))
