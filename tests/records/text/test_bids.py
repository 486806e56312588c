import gzip
import json

import numpy as np
import pytest

import recording_forms as forms
from rhythmlab.errors import InputError
from rhythmlab.records.local_folder import link_folder
from rhythmlab.records.study_records import open_lead
from rhythmlab.records.user_files import open_recording

ECG = forms.ecg(250)
ABOUT = {"SamplingFrequency": 250, "StartTime": -2.5, "Columns": ["trigger", "cardiac"]}


@pytest.fixture
def saved(tmp_path):
    def save(about=ABOUT, form="0\t{x}", header="", suffix=".tsv.gz"):
        stem = tmp_path / "sub-01/ses-a/func/sub-01_ses-a_task-rest_physio"
        stem.parent.mkdir(parents=True, exist_ok=True)
        content = (header + forms.lines(form, 250)).encode()
        path = stem.with_suffix(suffix)
        path.write_bytes(gzip.compress(content) if suffix.endswith("gz") else content)
        if about is not None:
            stem.with_suffix(".json").write_text(
                about if isinstance(about, str) else json.dumps(about)
            )
        return path

    return save


FORMS = {
    "as the standard has it": ({}, "cardiac"),
    "unpacked": ({"suffix": ".tsv"}, "cardiac"),
    "with a header": ({"header": "trigger\tcardiac\n"}, "cardiac"),
    "with spaces": ({"form": "0 {x}"}, "cardiac"),
    "one column": ({"about": ABOUT | {"Columns": ["cardiac"]}, "form": "{x}"}, "cardiac"),
    "units": ({"about": ABOUT | {"cardiac": {"Units": "uV"}}, "form": "n/a\t{uv:.0f}"}, "cardiac"),
    "an ECG beside the pulse": (
        {"about": ABOUT | {"Columns": ["time", "cardiac", "ecg"]}, "form": "{t}\t7\t{x}"},
        "ecg",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_sidecar_gives_the_rate_the_lead_and_the_unit(saved, form):
    options, lead = FORMS[form]
    stream = open_recording(saved(**options))
    assert (stream.lead, stream.rate_hz) == (lead, 250)
    np.testing.assert_allclose(stream.read().millivolts, ECG, atol=1e-12)
    assert any("pulse wave" in warning for warning in stream.warnings) == (lead == "cardiac")


def test_sidecars_are_inherited_and_the_nearest_overrules(saved, tmp_path):
    (tmp_path / "task-rest_physio.json").write_text(json.dumps(ABOUT))
    (tmp_path / "task-other_physio.json").write_text('{"SamplingFrequency": 1000}')
    assert open_recording(saved(None)).rate_hz == 250
    stream = open_recording(saved({"SamplingFrequency": 500, "cardiac": {"Description": "ECG"}}))
    assert (stream.lead, stream.rate_hz, stream.warnings) == ("cardiac", 500, [])


def test_a_data_set_is_a_cohort_whose_digests_cover_the_sidecars(saved, tmp_path, tmp_path_factory):
    record = "sub-01/ses-a/func/sub-01_ses-a_task-rest_physio"
    (tmp_path / "participants.tsv").write_text("participant_id\tage\nsub-01\t40\n")
    (tmp_path / "task-rest_physio.json").write_text(json.dumps(ABOUT))
    saved({"cardiac": {"Units": "mV"}})
    linked = tmp_path_factory.mktemp("linked")
    digests = link_folder(tmp_path, linked, [], None)
    assert list(digests) == [record]
    assert {"task-rest_physio.json", f"{record}.json", f"{record}.tsv.gz"} <= set(digests[record])
    np.testing.assert_array_equal(open_lead(linked / record, None).read().millivolts, ECG)


REFUSED = {
    "task-rest_physio.json. Put that file": None,
    "not valid JSON": "{",
    "a JSON object": "[]",
    "SamplingFrequency as a number": {"Columns": ["a", "b"]},
    r"2 column\(s\), and its sidecar names 1": ABOUT | {"Columns": ["cardiac"]},
    "no channel is named as an ECG": ABOUT | {"cardiac": {"Description": "Finger pulse oximeter"}},
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(saved, cause):
    with pytest.raises(InputError, match=cause):
        open_recording(saved(REFUSED[cause]))
