"""The settings of the main study, which stand at the top level and which experiments override."""

from typing import Annotated, Literal

from pydantic import Field, JsonValue

from rhythmlab.features.catalogue import NOT_IN_TABLE_3, TABLE_3
from rhythmlab.schema.classifier import ClassifierSpec
from rhythmlab.schema.model import Models
from rhythmlab.schema.section import Channel, Name, Section, Seed, Several
from rhythmlab.schema.svm import TunableSvm
from rhythmlab.schema.task import Hop, Task


class Template(Section):
    reading: Literal["literal", "scaled", "pearson"] = "scaled"
    """How equation 4 treats a beat: literal, scaled (to [0, 1], like the template) or pearson."""
    peak: Literal["maximum", "absolute"] = "maximum"
    """The R peak is the maximum, or the largest absolute value."""
    adaptive: bool = False
    """Let the template follow slow change."""
    start_s: dict[Annotated[str, Field(pattern=r"^[^/]+/.+$")], Annotated[float, Field(ge=0)]] = (
        Field(default_factory=dict)
    )
    """Name a record's template window, as in {cudb/cu01: 16}. The others are chosen unlabelled."""


class Demo(Section):
    records: Annotated[int, Field(ge=2, le=1000)] = 8
    """Simulated records in each of three databases."""
    duration_s: Annotated[float, Field(ge=120, le=86400)] = 240
    """The length of each."""
    splits: Annotated[int, Field(ge=1, le=1000)] = 10
    """Random splits by patient."""


class MainStudy(Section):
    title: Annotated[str, Field(min_length=1, max_length=300)] | None = None
    """The heading of the report. An experiment does not inherit it."""
    databases: Annotated[Several[Name], Field(min_length=1)] = ("mitdb", "vfdb", "cudb")
    """The databases of the main study: built-in ones, or any defined under sources."""
    held_out: Several[Name] = ("cudb", "vfdb")
    """Each of these that is among the databases is also tested on after training on the others."""
    channel: Channel = 0
    """The lead, by 0-based number or by name."""
    filter: str = "cheng2017"
    """The filter: cheng2017, li2014, none, or a plug-in's @signal_filter."""
    beat_detector: str = "pan_tompkins"
    """What finds the beats for the personalised features: pan_tompkins, gqrs, or a plug-in's."""
    window_s: Annotated[float, Field(ge=1, le=60)] = 8.0
    """The length of a window."""
    hop_s: Hop | None = None
    """The time from one window's start to the next. null: each begins where the last ends."""
    min_va_share: Annotated[float, Field(gt=0, le=1)] = 0.5
    """A window is positive if positive rhythms fill at least this share of it."""
    task: Task = Task()
    """The question, which by default is the paper's: see docs/questions.md."""
    features: Several[str] = TABLE_3
    """The features that are swept. Those of plug-ins join them."""
    also_extract: Several[str] = NOT_IN_TABLE_3
    """Features that go into features.parquet without being swept."""
    feature_params: dict[str, dict[str, JsonValue]] = Field(default_factory=dict)
    """Keyword parameters of features, as in {Above: {threshold: 0.4}}."""
    sizes: Annotated[Several[Annotated[int, Field(ge=1)]], Field(min_length=1)] = (1, 2, 3)
    """How many features a combination has. The splits by database use the largest size."""
    splits: Annotated[int, Field(ge=1, le=1000)] = 50
    """The number of random splits by patient."""
    test_share: Annotated[float, Field(gt=0, lt=1)] = 0.3
    """The share of patients that each one tests on."""
    seed: Seed = 0
    """Seeds the splits, the bootstrap, the classifier and the models."""
    classifier: ClassifierSpec | None = None
    """A scikit-learn classifier in place of the SVM, as in
    {estimator: sklearn.linear_model.LogisticRegression, params: {class_weight: balanced}}."""
    models: Models = Field(default_factory=dict)
    """Estimators of the filtered samples, by name, to set beside the features: docs/models.md."""
    svm: TunableSvm = TunableSvm()
    template: Template = Template()
    nested: bool = False
    """Add the nested estimate, which costs about twice the sweep."""
    inner_folds: Annotated[int, Field(ge=2, le=10)] = 3
    """The folds by patient that choose C and gamma, or the nested estimate's combination."""
    demo: Demo = Demo()
