"""What the variants of an experiment have in common, and so make only once."""

from collections.abc import Mapping, Sequence

from rhythmlab.workflow.plans import RecordPlan, SweepPlan

_KINDS = ("signals", "beats", "labels", "columns")


class Sharing:
    """A batch that several variants need is made by the first of them.

    Jobs that agree only in part, as on most features or most combinations, run one after the other,
    so that the later one finds those parts in the cache.
    """

    def __init__(self) -> None:
        self._variants: dict[str, Sequence[str]] = {}
        self._makers: dict[tuple[str, str, str], str] = {}
        self._measured_before: dict[tuple[str, str], list[str]] = {}
        self._swept_before: dict[str, list[str]] = {}

    def add(
        self,
        variants: Sequence[str],
        plans: Mapping[str, RecordPlan],
        sweeps: Mapping[str, SweepPlan],
    ) -> None:
        first_maker: dict[tuple[str, str, str], str] = {}
        last_measured: dict[tuple[str, str], list[str]] = {}
        last_swept: dict[str, list[str]] = {}
        for study in variants:
            plan = plans[study]
            self._variants[study], windows = variants, plan.recipe("windows")
            for database in plan.databases:
                for kind in _KINDS:
                    maker = first_maker.setdefault((kind, database, plan.recipe(kind)), study)
                    self._makers[study, kind, database] = maker
                if self.maker(study, "columns", database) == study:
                    self._measured_before[study, database] = last_measured.get(
                        (database, windows), []
                    )
                    last_measured[database, windows] = [study]
            fits = repr([plan.databases, windows, plan.recipe("labels"), sweeps[study].learner])
            self._swept_before[study] = last_swept.get(fits, [])
            last_swept[fits] = [study]

    def maker(self, study: str, kind: str, database: str) -> str:
        """The variant in whose folder a study's batches of that kind and database lie."""
        return self._makers.get((study, kind, database), study)

    def measured_before(self, study: str, database: str) -> list[str]:
        """The last variant, if any, that computes features on the same windows before this one."""
        return self._measured_before.get((study, database), [])

    def swept_before(self, study: str) -> list[str]:
        """The last variant, if any, that fits the same classifier to the same labelled windows."""
        return self._swept_before.get(study, [])

    def others(self, study: str) -> list[str]:
        return [variant for variant in self._variants.get(study, ()) if variant != study]
