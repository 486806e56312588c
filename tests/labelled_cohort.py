"""Small cohorts of EDF files with no annotation files, and reading them as a study does."""

from itertools import groupby

import edfio
import numpy as np

from rhythmlab.records.record_rhythms import read_rhythms
from rhythmlab.records.sources import linked_database, with_sheets
from rhythmlab.records.study_records import read_lead
from rhythmlab.schema.sources import Source, with_built_in
from rhythmlab.workflow.origins import download_params

RATE_HZ = 100


def write_edf(path, duration_s=48, annotations=None, millivolts=None, rate_hz=RATE_HZ, **more):
    if millivolts is None:
        millivolts = np.random.default_rng(list(path.name.encode())).normal(
            size=duration_s * rate_hz
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    signal = edfio.EdfSignal(millivolts, rate_hz, label="ECG II", physical_dimension="mV")
    notes = annotations and [edfio.EdfAnnotation(*each) for each in annotations]
    edfio.Edf([signal], annotations=notes, **more).write(path)


def cohort_of(folder, **settings):
    """Return the database that the download stage makes of a folder."""
    given = {"ward": {"folder": folder, **settings}}
    origin = download_params("ward", Source(**with_built_in(given, None)["ward"]), "")
    links = folder.parent / f"links{len(list(folder.parent.iterdir()))}"
    return with_sheets(linked_database(origin, links), origin)


def spans(database, record):
    """List a record's labelled stretches, as start, end and rhythm."""
    lead = read_lead(database.path(record))
    rhythms, start, found = read_rhythms(database, record, lead), 0, []
    for code, run in groupby(rhythms.codes.tolist()):
        end = start + len(list(run))
        if rhythms.names[code] != "unlabelled":
            found.append((start / lead.rate_hz, end / lead.rate_hz, rhythms.names[code]))
        start = end
    return found
