"""results/claims.md."""

from mprasweep.paper.claims import main_text, supplement
from mprasweep.paper.claims.evidence import Evidence, NotThePapersError
from mprasweep.paper.claims.measures import MEANINGS, Claim
from mprasweep.pipeline.jobs.drawing_inputs import DrawingInputs
from mprasweep.sweep.cube.credit import credit

_HOLDS, _FAILS, _UNCHECKED = "yes", "**no**", "not checked"
_WHY_NOT = "It holds with the published matrices and the shipped seed; this run has another."


def claims_page(paper: DrawingInputs) -> str:
    wanted = {name.partition("_")[0] for name in paper.fields["figures"]}
    claims = [claim for claim in (*main_text.CLAIMS, *supplement.CLAIMS) if claim.figure in wanted]
    rows = [(claim, *_check(claim, Evidence(paper))) for claim in claims]
    verdicts = [verdict for _, _, verdict in rows]
    matrices = credit(*paper.scenarios.values(), *paper.cubes.values())
    lines = [
        "# The paper's claims, measured",
        "",
        f"{_tally(verdicts)} {matrices}",
        "",
        f"{MEANINGS} Signals are in bits.",
        "",
        "| Figure | Claim | Measured | Holds |",
        "|---|---|---|---|",
        *(f"| {_number(c)} | {c.text} | {measured} | {verdict} |" for c, measured, verdict in rows),
    ]
    for claim, _, verdict in rows:
        if verdict == _FAILS:
            lines += ["", f"**Figure {_number(claim)} does not hold:** {claim.text}. {_WHY_NOT}"]
    return "\n".join(lines) + "\n"


def _tally(verdicts: list[str]) -> str:
    holding, unchecked = verdicts.count(_HOLDS), verdicts.count(_UNCHECKED)
    if not unchecked:
        return f"{holding} of {len(verdicts)} hold."
    return (
        f"Of {len(verdicts)} claims, {unchecked} were not checked, as this run's settings are not"
        f" the paper's. Of the other {len(verdicts) - unchecked}, {holding} hold."
    )


def _number(claim: Claim) -> str:
    return claim.figure.removeprefix("fig").replace("S0", "S").lstrip("0")


def _check(claim: Claim, paper: Evidence) -> tuple[str, str]:
    """What was measured, or else which setting differs; and the verdict."""
    try:
        found = claim.check(paper)
    except NotThePapersError as difference:
        return " ".join(str(difference).replace("|", "/").split()), _UNCHECKED
    return found.measured, _HOLDS if found.holds else _FAILS
