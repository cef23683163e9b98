"""The wild type that `--wild-type` gives for each promoter."""

import re
from functools import cached_property
from pathlib import Path

from mprasweep import dna
from mprasweep.config.builtin import PROMOTERS
from mprasweep.errors import InputError
from mprasweep.files.fasta import Records


class WildTypes:
    """`given` is a shipped promoter's name, bases, a FASTA file, or None for each consensus."""

    def __init__(self, given: str | None) -> None:
        self._given, self._served = given, ""

    @cached_property
    def records(self) -> Records | None:
        given = self._given
        if given is None or given in PROMOTERS or re.fullmatch(r"[A-Za-z\s]+", given):
            return (
                Records(Path(given))
                if given and len(given) < 200 and Path(given).is_file()
                else None
            )
        return Records(Path(given))

    def __call__(self, promoter: str) -> str | None:
        if (records := self.records) is not None and len(records) > 1:
            return records.sequence(promoter or None)
        if self._given is None:
            return None
        self._served = self._served or promoter
        if promoter != self._served:
            raise InputError(
                "one wild type cannot serve several promoters; give a FASTA file of them"
            )
        if records is not None:
            return records.sequence()
        if self._given in PROMOTERS:
            return str(PROMOTERS[self._given]["sequence"])
        return dna.spelt(self._given)
