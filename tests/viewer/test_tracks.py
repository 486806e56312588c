import numpy as np
import pytest

from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.rhythms import rhythms_of
from rhythmlab.records.study_records import open_lead
from rhythmlab.viewer.sources.annotations import annotation_tracks
from rhythmlab.viewer.tracks import Style, Tone, Track, items_of, rate_track

DAY_S = 86_400
STARTS_S = np.arange(0, DAY_S, 8.0)


@pytest.mark.parametrize("style", [Style.SPANS, Style.MARKS, Style.SCORES])
def test_one_error_in_a_day_survives_the_overview(style):
    tones = np.where(STARTS_S == 40_000, Tone.ERROR, Tone.USUAL)
    scores = np.random.default_rng(0).normal(size=len(STARTS_S))
    track = Track("windows", style, items_of(STARTS_S, STARTS_S + 8, tones, "text", scores))
    shown = track.within(0, DAY_S, bins=1000)
    assert len(shown) < 1100
    errors = shown[shown["tone"] == Tone.ERROR]
    assert errors[["start_s", "end_s"]].to_numpy().tolist() == [[40_000, 40_008]]
    if style == Style.SCORES:
        assert (shown["value"].min(), shown["value"].max()) == (scores.min(), scores.max())


def test_the_rate_of_a_bin_is_its_beats_over_its_time_and_a_gap_has_none():
    bigeminy_s = np.cumsum(np.tile([0.5, 1.5], 5000))
    rates = rate_track(bigeminy_s[(bigeminy_s < 4000) | (bigeminy_s > 5000)])
    shown = rates.within(0, 10_000, bins=100)
    np.testing.assert_allclose(shown["value"].iloc[:-1], 60, atol=0.5)
    assert not shown["start_s"].between(4001, 4999).any()


@pytest.mark.parametrize("database", ["cudb", "vfdb"])
def test_the_annotated_va_is_what_the_studies_label(real_records, database):
    for record in real_records(database)[:8]:
        lead, annotations = open_lead(record), read_annotations(record)
        rhythms = annotation_tracks(annotations, lead.rate_hz, lead.duration_s)[0].items
        shown = np.zeros(lead.length, bool)
        for span in rhythms[rhythms["tone"] == Tone.VENTRICULAR].itertuples():
            shown[round(span.start_s * lead.rate_hz) : round(span.end_s * lead.rate_hz)] = True
        np.testing.assert_array_equal(shown, rhythms_of(annotations, lead.length).va)
