"""The sentences of the methods paragraph. Each states only what this run did."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from rhythmlab.experiment.contrasts import Contrasts
from rhythmlab.experiment.methods.references import OF_DATABASES, Citations
from rhythmlab.experiment.report.method import classifier_phrase
from rhythmlab.experiment.report.models import model_phrase
from rhythmlab.experiment.report.outcome import Outcome
from rhythmlab.experiment.report.versus_best import splits_phrase
from rhythmlab.learning.patient_errors import REPLICATES
from rhythmlab.records.database import Database
from rhythmlab.records.roles import EXCLUDED
from rhythmlab.reports.terms import counted

_PERSONALISED = "Cheng and Dong 2017"


def paragraph(outcome: Outcome, citations: Citations, contrasts: Contrasts | None) -> str:
    parts = [
        _data(outcome, citations),
        _filtering(outcome.config, citations),
        _windows(outcome),
        _features(outcome, citations),
        _learning(outcome),
        _scoring(outcome, citations),
        _models(outcome),
        _variants(contrasts) if contrasts and len(contrasts.variants) > 1 else [],
        [f"The analysis was run with rhythmlab {outcome.provenance['versions']['rhythmlab']}."],
    ]
    return " ".join(sentence for part in parts for sentence in part)


def _data(outcome: Outcome, citations: Citations) -> list[str]:
    segments, sources = outcome.segments, outcome.config["sources"]
    records = segments.groupby("database")["record"].nunique()
    used = [database for database in outcome.databases if database.name in records]
    listed = _listed(
        f"{records[each.name]} from {_database(each, sources[each.name], citations)}"
        for each in used
    )
    people = counted(segments["patient"].nunique(), "patient")
    sentences = [f"We used {counted(records.sum(), 'recording')} of {people}: {listed}."]
    if any(sources[each.name].get("physionet") and not each.simulated for each in used):
        mark = citations.cite("Goldberger et al. 2000")
        sentences.append(f"The public databases were obtained from PhysioNet {mark}.")
    leads = {
        each.name: _lead(outcome.config["channel"] if each.channel is None else each.channel)
        for each in used
    }
    if len(set(leads.values())) == 1:
        return [*sentences, f"We analysed {leads[used[0].name]} of each recording."]
    each_lead = _listed(f"{lead} of {name}" for name, lead in leads.items())
    return [*sentences, f"We analysed {each_lead}."]


def _database(database: Database, source: Mapping[str, Any], citations: Citations) -> str:
    if database.simulated:
        return f"the simulated database {database.name}"
    if work := OF_DATABASES.get(source.get("physionet", "").partition("/")[0]):
        title = database.credit.partition(":")[0] or database.name
        return f"the {title} {citations.cite(work)}"
    return f"{database.name} ({database.credit})" if database.credit else database.name


def _lead(channel: int | str) -> str:
    if isinstance(channel, str):
        return f"lead {channel}"
    return "the first signal" if channel == 0 else f"signal number {channel + 1}"


def _filtering(config: Mapping[str, Any], citations: Citations) -> list[str]:
    opening = "Invalid samples were bridged by straight lines, and"
    match config["filter"]:
        case "cheng2017":
            steps = (
                "the signal was freed of its mean, averaged over five samples and filtered to "
                f"1–30 Hz without phase shift {citations.cite('Cheng and Dong 2017')}"
            )
        case "li2014":
            steps = (
                "the signal was filtered to 1–30 Hz, with a notch at 60 Hz, without phase shift "
                + citations.cite("Li et al. 2014")
            )
        case "none":
            steps = "the signal was freed of its mean, with no other filter"
        case name:
            steps = f"the signal went through our own filter {name}"
    return [f"{opening} {steps}."]


def _windows(outcome: Outcome) -> list[str]:
    config, labels = outcome.config, outcome.segments["label"]
    task, length = config["task"], f"windows of {config['window_s']:g} s"
    if config["hop_s"]:
        sentences = [f"It was cut into {length}, one starting every {config['hop_s']:g} s."]
    else:
        sentences = [f"It was cut into consecutive {length}."]
    if task["labeller"]:
        sentences.append(
            f"Our own rule {task['labeller']} decided which counted as {task['name']}."
        )
    else:
        sentences.append(
            f"A window counted as {task['name']} if at least {100 * config['min_va_share']:g} % of "
            f"it was labelled {_listed(task['positive'], 'or')}."
        )
    if task["negative"]:
        sentences.append(f"Only {_listed(task['negative'])} counted as negative.")
    if task["exclude"]:
        sentences.append(f"Windows of {_listed(task['exclude'], 'or')} were left out.")
    if task["max_noise_share"] < 1:
        percent = 100 * task["max_noise_share"]
        sentences.append(f"Windows with more than {percent:g} % of noise were left out.")
    counts = [
        f"{(labels == label).sum():,} {name} windows from "
        + counted(outcome.patients_by_class[name], "patient")
        for name, label in (("positive", 1), ("negative", 0))
    ]
    if left_out := outcome.rhythms.loc[outcome.rhythms["role"] == EXCLUDED, "windows"].sum():
        return [*sentences, f"This gave {_listed(counts)}, with {left_out:,} left out."]
    return [*sentences, f"This gave {_listed(counts)}."]


def _features(outcome: Outcome, citations: Citations) -> list[str]:
    config, sources = outcome.config, outcome.feature_sources
    by_mark = defaultdict(list)
    for name in config["features"]:
        by_mark[citations.cite(sources[name]) if sources[name] else "(our own)"].append(name)
    listed = "; ".join(f"{', '.join(names)} {mark}" for mark, names in by_mark.items())
    count = counted(len(config["features"]), "feature")
    sentences = [f"Each window was described by {count}: {listed}."]
    sentences += [
        f"{name} was computed with {json.dumps(params, ensure_ascii=False)}."
        for name, params in config["feature_params"].items()
        if name in config["features"]
    ]
    # The built-in features that rest on beats, and among them those that rest on a template.
    personalised = [name for name, source in sources.items() if source.startswith(_PERSONALISED)]
    if personalised or config["beat_detector"] != "pan_tompkins":
        sentences.append(f"Beats were found by {_beat_detector(config, citations)}.")
    if any(name.endswith("CC") for name in personalised):
        sentences.append(_template(config["template"]))
    return sentences


def _beat_detector(config: Mapping[str, Any], citations: Citations) -> str:
    match config["beat_detector"]:
        case "pan_tompkins":
            return f"the method of Pan and Tompkins {citations.cite('Pan and Tompkins 1985')}"
        case "gqrs":
            return "PhysioNet's detector gqrs"
        case name:
            return f"our own detector {name}"


def _template(template: Mapping[str, Any]) -> str:
    text = "Each recording's template beat came from its own signal, without labels"
    if named := len(template["start_s"]):
        text += f", except in {counted(named, 'recording')} whose window we named"
    if template["adaptive"]:
        text += ", and followed slow change"
    return f"{text}; beats were correlated with it in the reading “{template['reading']}”."


def _learning(outcome: Outcome) -> list[str]:
    config = outcome.config
    count = len(outcome.by_record)
    subject = "The features were"
    if count > 1:
        sizes = _listed(map(str, sorted(config["sizes"])), "or")
        subject = f"Each of the {count:,} combinations of {sizes} of these was"
    tested = f"{100 * config['test_share']:g} % of the patients"
    sentences = [
        f"{subject} standardised on the training windows and given to {classifier_phrase(config)}.",
        f"We drew {counted(config['splits'], 'random split')} (seed {config['seed']}), each "
        f"testing on {tested} and training on the others, so that no patient was on both sides.",
    ]
    protocols = outcome.ranking["protocol"].unique()
    if held_out := [name.removeprefix("test_") for name in protocols if name != "records"]:
        sentences.append(
            f"We also tested on {_listed(held_out, 'and on')}, training on the other databases."
        )
    return sentences


def _scoring(outcome: Outcome, citations: Citations) -> list[str]:
    sentences = [
        "We report sensitivity, specificity and the area under the ROC curve (AUC) by window, with "
        f"95 % intervals from {REPLICATES:,} bootstrap resamplings of the patients."
    ]
    if len(outcome.by_record) > 1:
        sentences.append(
            "To correct for picking the best combination, each resampling picked it by AUC on the "
            "patients drawn, and scored it on those left out "
            f"{citations.cite('Tsamardinos et al. 2018')}."
        )
    if outcome.picks is not None:
        sentences.append(
            "In a nested estimate, each split also picked its own combination by "
            f"{outcome.config['inner_folds']} folds of its training patients."
        )
    return sentences


def _models(outcome: Outcome) -> list[str]:
    sentences, total = [], outcome.config["splits"]
    for model, spec in outcome.config["models"].items():
        splits = splits_phrase(min(spec["splits"] or total, total), total)
        sentences.append(
            f"The model {model} ({model_phrase(outcome, model)}) was trained on the filtered "
            f"samples in {splits}, and compared there with the best combination on the same "
            "resamplings of the patients."
        )
    return sentences


def _variants(contrasts: Contrasts) -> list[str]:
    first, *others = contrasts.variants["variant"]
    return [
        f"This describes the variant “{first}”. It was compared with "
        f"{_listed(f'“{other}”' for other in others)} on the same resamplings of the patients."
    ]


def _listed(items: Iterable[str], conjunction: str = "and") -> str:
    *earlier, last = items
    return f"{', '.join(earlier)} {conjunction} {last}" if earlier else last
