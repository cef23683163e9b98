"""Why SLURM does not start a job, whether that can change by itself, and what mends it.

The codes are those of squeue(1), "Job reason codes", and of SLURM's pages "Job Reason Codes" and
"Resource Limits". A limit on one job never clears. A limit on all of a user's, an account's or a
group's running jobs clears as they end. The phrases are those with which `sbatch` rejects a job.
"""

import re
from typing import NamedTuple

_ANOTHER_PLACE = "give another --partition or --account"


class Obstacle(NamedTuple):
    """`resource` is the one of which the job asks too much, by Snakemake's name, if that is why."""

    pattern: str
    meaning: str
    mend: str
    resource: str = ""


PERMANENT = (
    Obstacle(
        r"PartitionTimeLimit|(Assoc|QOS)Max(WallDuration|\w+Minutes)PerJob\w*"
        r"|Requested time limit is invalid",
        "it asks for more time than one job may have",
        f"{_ANOTHER_PLACE}, or raise the sweep's `shards` to make its jobs shorter",
        "runtime",
    ),
    Obstacle(
        r"(Assoc|QOS)MaxMem(ory)?Per(Job|Node)|MaxMemPerLimit"
        r"|Memory specification can ?not be satisfied|Memory required by task is not available",
        "it asks for more memory than one job may have",
        f"{_ANOTHER_PLACE}, or use a smaller library",
        "mem_mb",
    ),
    Obstacle(
        # Our jobs ask for one core and no feature, so it is most often memory.
        r"PartitionConfig|BadConstraints|Requested node configuration is not available",
        "no node of the partition has the memory or the features that it asks for",
        "choose another with --partition, or check any `constraint` in your resources",
        "mem_mb",
    ),
    Obstacle(
        r"(Assoc|QOS)Max\w+Per(Job|Node)\w*|PartitionM(in|ax)Nodes",
        "its cores, nodes or other resources are outside the limits for one job",
        _ANOTHER_PLACE,
    ),
    Obstacle(
        r"QOSMin\w+",
        "it asks for less than the least that this quality of service (QOS) allows",
        "choose a partition for small jobs with --partition, or another QOS with --slurm-qos",
    ),
    Obstacle(
        r"InvalidAccount|AccountNotAllowed|Invalid account",
        "the account does not exist, or may not use this partition",
        "give another --account or --partition; `sacctmgr show associations` lists yours",
    ),
    Obstacle(
        r"InvalidQOS|QOSNotAllowed|Invalid qos",
        "the quality of service (QOS) does not exist, or may not be used in this partition",
        "give another --slurm-qos or --partition",
    ),
    Obstacle(
        r"[Ii]nvalid partition",
        "there is no such partition",
        "give another --partition; `sinfo` lists them",
    ),
    Obstacle(
        r"DependencyNeverSatisfied|ReservationDeleted|Invalid feature",
        "it needs a job, a reservation or a feature that does not exist",
        "take that out of your profile or resources",
    ),
)

# These last until someone acts. Any other code that is not ordinary is reported like the last.
_STALLED = (
    Obstacle(r"JobHeldUser", "it is held", "release it with `scontrol release`"),
    Obstacle(
        r"JobHeldAdmin|JobHoldMaxRequeue|.*requeued.held.*",
        "it is held",
        "ask the cluster's administrators to release it",
    ),
    Obstacle(
        r"Partition(Down|Inactive|NodeLimit)|ReqNodeNotAvail.*|NodeDown|FrontEndDown|Nodes.req.*",
        "its partition or its nodes are down, drained or reserved",
        "to go on sooner, stop the run and choose another --partition",
    ),
    Obstacle(
        r"(Assoc|QOS)Grp(Wall|\w+(?<!Run)Minutes)(Limit)?|(Association|QOS)TimeLimit"
        r"|QOSUsageThreshold",
        "the account has used up its computing time",
        "ask for more, or stop the run and give another --account",
    ),
    Obstacle(
        r"(Assoc|QOS)Grp\w+|\w*Max\w+Per(User|Account)\w*|(Association|QOS)ResourceLimit",
        "it is over a limit on your running jobs taken together",
        f"if you have no other jobs, it never starts, so stop the run and {_ANOTHER_PLACE}",
    ),
    Obstacle(r".*", "SLURM has not started it", "`scontrol show job` tells more"),
)
# The queue at work: these clear by themselves, and are not worth a word.
_ORDINARY = (
    r"|None|Priority|Resources|BeginTime|Cleaning|Dependency|Licenses|Prolog|Reservation"
    r"|WaitingForScheduling|SchedDefer|JobArrayTaskLimit|BurstBuffer(Resources|StageIn)"
    r"|\w*(Max|Grp)(Submit)?Jobs?\w*|(Association|QOS)JobLimit|\w+RunMinutes\w*"
)


def permanent(text: str) -> tuple[Obstacle, str] | None:
    """The obstacle that a reason code or an error of `sbatch` names, and the words that do."""
    for obstacle in PERMANENT:
        if match := re.search(rf"\b(?:{obstacle.pattern})\b", text):
            return obstacle, match[0]
    return None


def stalled(reason: str) -> Obstacle | None:
    """What to tell of a job that may yet start; None if it only waits its turn."""
    if re.fullmatch(_ORDINARY, reason):
        return None
    return next(each for each in _STALLED if re.fullmatch(each.pattern, reason))
