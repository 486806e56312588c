"""The paths and params of the shared stages, for the plans that the studies have made."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from rhythmlab.errors import InputError, checked
from rhythmlab.features.catalogue import Entry
from rhythmlab.records.challenge_folders import handheld_reference
from rhythmlab.records.download_size import plan_in_words
from rhythmlab.records.extent import extent_of
from rhythmlab.schema.execution import PHYSIONET, Execution
from rhythmlab.schema.sources import EXTERNAL_FOLDERS, HANDHELD, Source
from rhythmlab.workflow.origins import SIMULATED_VERSION, download_params
from rhythmlab.workflow.plans import RecordPlan, SweepPlan
from rhythmlab.workflow.sharing import Sharing

OfJob = Callable[[Any], Any]


def one_of(names: Iterable[str]) -> str:
    """Make a wildcard constraint. With no names, nothing meets it."""
    return "|".join(map(re.escape, names)) or "(?!)"


class Stages:
    """Plans are filed under the folder, within the results, that their outputs go to.

    Methods that take `wildcards`, or return a function of them, serve a rule's input or params.
    """

    def __init__(self, settings: Execution) -> None:
        self._settings = settings
        self._results = settings.results.as_posix()
        self.sources: dict[str, Source] = dict(settings.sources)
        self.plans: dict[str, RecordPlan] = {}
        self.sweeps: dict[str, SweepPlan] = {}
        self._sharing = Sharing()
        self._wanted: dict[str, Source] = {}

    def planned(self, name: str) -> OfJob:
        """An attribute of the `RecordPlan` of the job's study."""
        return lambda wildcards: getattr(self.plans[wildcards.study], name)

    def swept(self, name: str) -> OfJob:
        """An attribute of the `SweepPlan` of the job's sweep."""
        return lambda wildcards: getattr(self.sweeps[wildcards.sweep], name)

    def entries(self, kind: str, attribute: str) -> Callable[[Any], list[Entry]]:
        """The features, the filter or the beat detector that an attribute of the plan names."""

        def named(wildcards: Any) -> list[Entry]:
            names = self.planned(attribute)(wildcards)
            known = self._settings.functions(kind)
            return [known[name] for name in ([names] if isinstance(names, str) else names)]

        return named

    def records(self, database: str) -> str:
        """The folder of a database's verified records, for `open_database`."""
        place = "demo/records" if self.sources[database].simulated else "records"
        return f"{self._results}/{place}/{database}"

    def records_of_job(self, wildcards: Any) -> str:
        return self.records(wildcards.database)

    def all_records(self, databases: Iterable[str]) -> list[str]:
        return [self.records(database) for database in databases]

    @property
    def external(self) -> list[str]:
        """The Challenges that the setting ``external`` supplies, as databases."""
        return [
            name for name in EXTERNAL_FOLDERS if self._settings.external and name in self.sources
        ]

    def external_labels(self, wildcards: Any) -> list[str]:
        """The file of labels that the job's Challenge has beside its records, if it has one."""
        folder = self.sources[wildcards.database].folder
        return (
            [str(handheld_reference(folder))] if folder and wildcards.database == HANDHELD else []
        )

    def simulated(self, wildcards: Any) -> list[str]:
        folder = f"{self._results}/demo/simulated/{wildcards.database}/{SIMULATED_VERSION}"
        return [folder] if self.sources[wildcards.database].simulated else []

    def origin(self, wildcards: Any) -> dict[str, Any]:
        name = wildcards.database
        self._wanted[name] = self.sources[name]
        source, made = self.sources[name], Path(self.records(name)).resolve()
        origin = source.folder or Path(self._settings.mirror_in_use, source.physionet or "")
        with checked():
            if not source.simulated and origin.expanduser().resolve().is_relative_to(made):
                raise InputError(
                    f"{origin}: a run empties {made} before it fills it. Keep the recordings of "
                    f"{name} elsewhere, or change `results`."
                )
            return download_params(name, self.sources[name], self._settings.mirror_in_use)

    def download_notice(self) -> str:
        """Say how much the jobs that are planned so far will fetch from PhysioNet, if anything."""
        absent = [s for name, s in self._wanted.items() if not Path(self.records(name)).exists()]
        paths = {s.physionet: s.records is None for s in absent if s.physionet}
        return plan_in_words(paths) if paths and self._settings.mirror_in_use == PHYSIONET else ""

    def share(self, studies: Sequence[str]) -> None:
        """Let each of these variants use the batches that an earlier one makes in the same way."""
        self._sharing.add(studies, self.plans, self.sweeps)

    def batches(self, study: str, kind: str) -> list[str]:
        """The folders of ``signals``, ``labels``, ``beats`` or ``columns``, by database."""
        plan = self.plans[study]
        if kind == "beats" and not plan.swaps_beats:
            return []
        return [
            self._batch_folder(study, kind, database, batch)
            for database in plan.databases
            for batch in range(plan.batches)
        ]

    def signals(self, wildcards: Any) -> str:
        return self._batch_folder(wildcards.study, "signals", wildcards.database, wildcards.batch)

    def beats(self, wildcards: Any) -> list[str]:
        folder = self._batch_folder(wildcards.study, "beats", wildcards.database, wildcards.batch)
        return [folder] if self.plans[wildcards.study].swaps_beats else []

    def earlier_columns(self, wildcards: Any) -> list[str]:
        """What a job of features waits for, so that it finds the common ones in the cache."""
        earlier = self._sharing.measured_before(wildcards.study, wildcards.database)
        return [
            self._batch_folder(study, "columns", wildcards.database, wildcards.batch)
            for study in earlier
        ]

    def earlier_shards(self, wildcards: Any) -> list[str]:
        """The same for a shard, and the fits that it has in common with earlier variants."""
        earlier, shard = self._sharing.swept_before(wildcards.sweep), int(wildcards.shard)
        return [path for study in earlier for path in self.shards_of(study)[shard : shard + 1]]

    def splits_of_variants(self, wildcards: Any) -> list[str]:
        """What a sweep waits for, so that no fit is made if a variant's labels cannot be used."""
        return [self.sweeps[study].splits for study in self._sharing.others(wildcards.sweep)]

    def _batch_folder(self, study: str, kind: str, database: str, batch: int | str) -> str:
        maker = self._sharing.maker(study, kind, database)
        return f"{self._results}/{maker}/work/{kind}/{database}/{batch}"

    def batch(self, wildcards: Any) -> list[int]:
        return [int(wildcards.batch), self.plans[wildcards.study].batches]

    def shards(self, wildcards: Any) -> list[str]:
        return self.shards_of(wildcards.sweep)

    def shards_of(self, sweep: str) -> list[str]:
        count = self.sweeps[sweep].shards
        return [f"{self._results}/{sweep}/work/shards/{i}.npy" for i in range(count)]

    def shard(self, wildcards: Any) -> list[int]:
        return [int(wildcards.shard), self.sweeps[wildcards.sweep].shards]

    def sizes(self, wildcards: Any) -> list[Any]:
        # A list, because the order of the protocols is that of the table's rows.
        return list(self.sweeps[wildcards.sweep].sizes.items())

    def memory_mb(self, least: int, *, per_sample: int = 0, per_window: int = 0) -> OfJob:
        """Add so many bytes for each sample of the longest record, and for each window."""

        def for_job(wildcards: Any) -> int:
            named = dict(wildcards.items())
            study = named.get("study") or named.get("experiment") or named.get("sweep", "")
            plan = self.plans.get(study.removesuffix("/nested"))
            databases = (
                [named["database"]] if "database" in named else plan.databases if plan else []
            )
            extents = [extent_of(Path(folder)) for folder in self.all_records(databases)]
            samples = max((extent.longest_samples for extent in extents), default=0)
            samples = round(samples * plan.overlap) if plan else samples
            per_hour = sum(3600 / (plan.hop_s or each) for each in plan.windows_s) if plan else 0
            windows = per_hour * sum(extent.hours for extent in extents)
            return least + round((per_sample * samples + per_window * windows) / 1e6)

        return for_job

    def simulation_mb(self, wildcards: Any) -> int:
        size = self.sources[wildcards.database].simulated
        return 400 + round(80 * size.duration_s * (size.rate_hz or 360) / 1e6) if size else 400
