"""How a config spells states (`rnap+activator`) and edges (`rnap+activator>activator`)."""

RNAP = "rnap"
EMPTY = "empty"
INACTIVE = "_inactive"


def members(state: str) -> tuple[str, ...]:
    """The names in a state, in a fixed order."""
    names = (name.strip() for name in state.split("+"))
    return tuple(sorted((name for name in names if name not in ("", EMPTY)), key=rnap_first))


def rnap_first(name: str) -> tuple[bool, str]:
    return name != RNAP, name


def canonical(text: str) -> str:
    """One spelling for a state or an edge, however its members were ordered or spaced."""
    return ">".join("+".join(members(state)) or EMPTY for state in text.split(">"))
