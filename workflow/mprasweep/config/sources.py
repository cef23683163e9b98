"""Finding the promoters, matrices and libraries that settings name."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from mprasweep.config import builtin, published
from mprasweep.config.matrices import energies_of
from mprasweep.errors import InputError, SettingError, suggest
from mprasweep.files.matrices import read_matrix
from mprasweep.files.pools import Oligos
from mprasweep.files.promoters import read_promoters
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.sequences import SHIPPED_MATRICES, Matrix, Promoter
from mprasweep.simulation.inputs import Inputs, library_key, matrix_key, promoter_key, taken
from mprasweep.simulation.layout import layout_of
from mprasweep.simulation.library.kinds import compress


class Sources(Inputs):
    """Inputs that are read when first asked for, unless they are `known`.

    `locate` turns a written path into a real one.
    """

    def __init__(
        self, data: str, locate: Callable[[str], Path], known: Inputs | None = None
    ) -> None:
        super().__init__(**(known or Inputs()).as_data())
        self.data, self.locate = data, locate
        self._files: dict[str, Any] = {}
        self._pools: dict[str, Oligos] = {}
        self._paths: dict[str, Path] = {}  # by the key of an input, the user's file that gave it

    def files_of(self, inputs: Inputs) -> list[Path]:
        """The users' files that these were read from."""
        keys = [*inputs.promoters, *inputs.matrices, *inputs.libraries]
        return list(dict.fromkeys(self._paths[key] for key in keys if key in self._paths))

    def records(self, file: str) -> Any:
        if file not in self._files:
            self._paths[file] = self.locate(file)
            self._files[file] = read_promoters(self._paths[file])
        return self._files[file]

    def promoter(self, settings: Promoter) -> dict[str, Any]:
        key = promoter_key(settings)
        if key not in self.promoters:
            if settings.path is None:
                self.promoters[key] = builtin.PROMOTERS[key]
            else:
                try:
                    letters, circular = self.records(settings.path).record(settings.record)
                except InputError as error:
                    raise SettingError(
                        f"promoter.{'file' if settings.file else 'fasta'}", str(error)
                    ) from None
                self.promoters[key] = taken(letters, settings, circular)
                self._paths[key] = self._paths[settings.path]
        return self.promoters[key]

    def matrix(self, settings: Matrix) -> dict[str, Any]:
        key = matrix_key(settings)
        if key not in self.matrices:
            self.matrices[key] = self._read(settings)
        return self.matrices[key]

    def library(self, fasta: str, wild_type: str) -> dict[str, Any]:
        key = library_key(fasta, wild_type)
        if not self.libraries.keys() & {key, fasta}:
            try:
                if fasta not in self._pools:
                    self._paths[fasta] = self.locate(fasta)
                    self._pools[fasta] = Oligos(self._paths[fasta])
                variants = self._pools[fasta].variants(wild_type)
            except InputError as error:
                raise SettingError("library.fasta", str(error)) from None
            self.libraries[key] = {"length": len(variants[0]), "variants": compress(variants)}
            self._paths[key] = self._paths[fasta]
        return super().library(fasta, wild_type)

    def _listed(self, scenarios: list[Scenario]) -> dict[str, dict[str, Any]]:
        """A file that gives all these promoters the same variants stands once, by its name."""
        files: dict[str, dict[str, Any]] = defaultdict(dict)
        for each in scenarios:
            if fasta := each.library.fasta:
                wild_type = layout_of(each, self).sequence
                files[fasta][library_key(fasta, wild_type)] = self.library(fasta, wild_type)
        listed: dict[str, dict[str, Any]] = {}
        for fasta, parts in files.items():
            first = next(iter(parts.values()))
            listed |= {fasta: first} if all(p == first for p in parts.values()) else parts
        return listed

    def _read(self, settings: Matrix) -> dict[str, Any]:
        name = settings.name
        if name == "crp" or (name and self.data == "builtin"):
            values, source = builtin.matrix(name)
            checksum = published.sha256(np.ascontiguousarray(values, dtype="<f8").tobytes())
            return {"values": values.tolist(), "source": source, "sha256": checksum}
        if settings.sites:
            checksum = published.sha256(" ".join(settings.sites).encode())
            values = energies_of(settings, None)[0]
            source = f"sites: {len(settings.sites)} known sites"
            return {"values": values.tolist(), "source": source, "sha256": checksum}
        path = self.published(published.FILES[name]) if name else self.locate(str(settings.file))
        try:
            values, warning = (read_matrix(path), "") if name else energies_of(settings, path)
        except InputError as error:
            shipped = (
                "" if path.exists() else suggest(settings.file, SHIPPED_MATRICES, or_list=False)
            )
            raise SettingError("", f"{error} {shipped}".strip()) from None
        if not (name and self.data == "published"):  # that one is in our cache
            self._paths[matrix_key(settings)] = path
        checksum = published.sha256(path.read_bytes())
        source = f"file: {settings.file or path.name}"
        if name and checksum == published.FILES[name].sha256:
            source = f"published: {published.FILES[name].credit}"
        found = {"values": values.tolist(), "source": source, "sha256": checksum}
        return found | ({"warning": warning} if warning else {})

    def published(self, file: published.Published) -> Path:
        """Where a published file is, unless `data` is `builtin`."""
        if self.data == "published":
            return published.download(file)
        if not (path := self.locate(self.data) / file.name).is_file():
            raise InputError(f"data: {path.parent} lacks {file.name}; put the published file there")
        return path

    def used_by(self, scenarios: list[Scenario]) -> Inputs:
        """Just what these scenarios read."""
        promoters = [s.promoter for s in scenarios if s.promoter.sequence is None]
        factors = [factor for s in scenarios for factor in s.factors.values()]
        matrices = [factor.matrix for factor in factors if factor.matrix.length is None]
        return Inputs(
            {promoter_key(promoter): self.promoter(promoter) for promoter in promoters},
            {matrix_key(matrix): self.matrix(matrix) for matrix in matrices},
            self._listed(scenarios),
        )
