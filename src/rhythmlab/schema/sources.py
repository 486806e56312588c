"""Where each database comes from, and how it is read."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, TypeAdapter, field_validator, model_validator

from rhythmlab.records.challenge_folders import training_set
from rhythmlab.schema.section import Channel, Section, Seed, Several

_ORIGINS = ("physionet", "folder", "simulated")
_PATIENTS = TypeAdapter(dict[str, Several[str]], config=ConfigDict(coerce_numbers_to_str=True))


class Simulated(Section):
    kind: Annotated[str, Field(pattern="^(mitdb|vfdb|cudb|nsrdb|svdb)$")]
    """The database whose formats and rhythms are imitated."""
    records: Annotated[int, Field(ge=1, le=1000)] = 6
    duration_s: Annotated[float, Field(ge=30, le=86400)] = 120
    seed: Seed = 0
    rate_hz: Annotated[float, Field(ge=100, le=1000)] | None = None


class Source(Section):
    physionet: Annotated[str, Field(pattern=r"^[\w-]+/\w[\w.]*$")] | None = None
    """A database and its version under the mirror, such as mitdb/1.0.0."""
    folder: Path | None = None
    """A folder of recordings in any format: those that its RECORDS file lists, or else all."""
    simulated: Simulated | None = None
    records: Several[str] | None = None
    """Use only these records."""
    channel: Channel | None = None
    """The lead to read, in place of the study's own choice."""
    rate_hz: Annotated[float, Field(ge=100, le=1000)] | None = None
    """The sampling rate of a folder's files, if they do not state it."""
    units: Literal["V", "mV", "uV", "nV", "counts"] | None = None
    """The unit of a folder's files, if they do not state it."""
    signal: bool = True
    """Set it to false to do without the signal files, for a study of the annotated beats alone."""
    annotator: Annotated[str, Field(pattern=r"^\w+$")] | None = "atr"
    """The extension of the annotation files; edf for the files' own; null if there are none."""
    labels: Path | None = None
    """A CSV or Excel sheet that gives the rhythms: record, start_s, end_s, rhythm."""
    rhythms: dict[str, Annotated[int, Field(ge=0, le=1)]] = Field(default_factory=dict)
    """Rhythm notes to count as VA (1) or not (0), over the defaults."""
    patients: dict[str, Several[str]] | Path = Field(default_factory=dict)
    """For each person with several records, those records. Or a sheet: record, patient."""
    credit: str = ""
    """Who recorded and labelled it, as reports show."""

    @field_validator("patients", mode="before")
    @classmethod
    def _is_mapping_or_file(cls, given: Any) -> Any:
        """Check a mapping on its own, so that its error does not also say that it is no path."""
        return given if isinstance(given, str | Path) else _PATIENTS.validate_python(given)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if sum(getattr(self, origin) is not None for origin in _ORIGINS) != 1:
            raise ValueError("give exactly one of physionet, folder and simulated.")
        if self.folder is None and (self.rate_hz or self.units):
            raise ValueError("rate_hz and units describe the files of a folder. Leave them out.")
        records = [record for of_patient in self.listed_patients.values() for record in of_patient]
        for record in records:
            if records.count(record) > 1:
                raise ValueError(f"record {record!r} is given to two patients.")
        return self

    @property
    def listed_patients(self) -> dict[str, tuple[str, ...]]:
        """The patients that the config itself lists."""
        return {} if isinstance(self.patients, Path) else self.patients

    @property
    def sheets(self) -> dict[str, Path]:
        """The files that `labels` and `patients` name, by key."""
        named = {"labels": self.labels, "patients": self.patients}
        return {key: path for key, path in named.items() if isinstance(path, Path)}


BUILT_IN_PATIENTS = {"201+202": ("201", "202")}
_AFDB = {
    "physionet": "afdb/1.0.0",
    "signal": False,
    "credit": "MIT-BIH Atrial Fibrillation Database: Moody and Mark",
}
_BUILT_IN: dict[str, dict[str, Any]] = {
    "mitdb": {
        "physionet": "mitdb/1.0.0",
        "patients": BUILT_IN_PATIENTS,
        "credit": "MIT-BIH Arrhythmia Database: Moody and Mark",
    },
    "vfdb": {
        "physionet": "vfdb/1.0.0",
        "credit": "MIT-BIH Malignant Ventricular Ectopy Database: Greenwald",
    },
    "cudb": {
        "physionet": "cudb/1.0.0",
        "credit": "Creighton University Ventricular Tachyarrhythmia Database: Nolle and colleagues",
    },
    "svdb": {
        "physionet": "svdb/1.0.0",
        "credit": "MIT-BIH Supraventricular Arrhythmia Database: Greenwald",
    },
    "nsrdb": {
        "physionet": "nsrdb/1.0.0",
        "credit": "MIT-BIH Normal Sinus Rhythm Database: the Arrhythmia Laboratory of Boston's "
        "Beth Israel Hospital",
    },
    "fantasia": {
        "physionet": "fantasia/1.0.0",
        "annotator": "ecg",
        "credit": "Fantasia Database: Iyengar and colleagues",
    },
    "mvtdb": {
        "physionet": "mvtdb/1.0",
        "annotator": "qrs",
        "signal": False,
        "credit": "Spontaneous Ventricular Tachyarrhythmia Database Version 1.0 from "
        "Medtronic, Inc.",
    },
    "ltafdb": {
        "physionet": "ltafdb/1.0.0",
        "signal": False,
        "credit": "Long Term AF Database: Petrutiu, Sahakian and Swiryn, with annotations from "
        "MEDICALgorithmics",
    },
    "afdb": _AFDB,
    # Its rhythms and its beats, which nobody has checked, are in two files.
    "afdb-qrs": _AFDB | {"annotator": "qrs"},
    "challenge-2015": {
        "annotator": None,
        "credit": "PhysioNet/Computing in Cardiology Challenge 2015: Clifford and colleagues",
    },
}
_EXCERPTED = ("nsrdb", "fantasia", "challenge-2015")
ICU_ALARMS, HANDHELD = "icu-alarms", "handheld"
EXTERNAL_FOLDERS = {ICU_ALARMS: "challenge-2015", HANDHELD: "challenge-2017"}


def with_built_in(
    given: dict[str, Any], excerpts: Path | None, external: Path | None = None
) -> dict[str, dict[str, Any]]:
    """Lay a user's sources over the built-in ones. A database with no origin is left out."""
    sources = {name: dict(source) for name, source in _BUILT_IN.items()}
    for name in _EXCERPTED:
        if excerpts is not None and (excerpts / name).is_dir():
            sources[name] |= {"physionet": None, "folder": excerpts / name}
            sources[name]["credit"] += " (excerpts)"
    for name, inner in EXTERNAL_FOLDERS.items():
        if external is not None and (external / inner).is_dir():
            folder = training_set(external / inner)
            # With no annotator they are refused in any list of databases to train on.
            credit = str(_BUILT_IN["challenge-2015"]["credit"]).replace("2015", inner[-4:])
            sources[name] = {"folder": folder, "annotator": None, "credit": credit}
    for name, changes in given.items():
        inherited = {} if changes.get("simulated") else sources.get(name, {})
        if any(changes.get(origin) for origin in _ORIGINS):
            inherited = inherited | dict.fromkeys(_ORIGINS)
        if changes.get("labels") and changes.get("folder"):
            inherited = inherited | {"annotator": None}  # The sheet is enough.
        sources[name] = inherited | changes
    return {
        name: source
        for name, source in sources.items()
        if name in given or any(source.get(origin) for origin in _ORIGINS)
    }
