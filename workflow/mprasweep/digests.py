"""Short names for plain data, by which results know what they were made from."""

import hashlib
import json


def digest(*parts: object) -> str:
    """The same whatever the order of any keys."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]
