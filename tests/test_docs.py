"""What can be checked of the manual without a run. tests/workflow/test_demo.py runs its code."""

import doctest
import inspect
import re
import runpy
import tomllib

import numpy as np
import pytest
import yaml

import rhythmlab
from doc_pages import FENCE, PAGES, blocks
from rhythmlab.config.loading import load_settings
from rhythmlab.dsp.filters import preprocess
from rhythmlab.records.annotations import BEAT_SYMBOLS, read_annotations
from rhythmlab.records.simulation.database import write_database
from workflow_runs import CHECKOUT

DOCS, EXAMPLES = CHECKOUT / "docs", CHECKOUT / "examples"


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_api_reference_is_current():
    written = runpy.run_path(str(DOCS / "write_api.py"))["api_page"]()
    assert (DOCS / "api.md").read_text(encoding="utf-8") == written, "Run `make docs`."


@pytest.mark.parametrize("name", sorted({*rhythmlab.__all__} - {"FloatArray", "InputError"}))
def test_a_docstring_describes_every_argument_and_its_examples_hold(name):
    value = getattr(rhythmlab, name)
    entries = re.findall(r"^([\w, ]+)\n    \S", inspect.getdoc(value), re.MULTILINE)
    assert set(inspect.signature(value).parameters) <= set(", ".join(entries).split(", "))
    examples = doctest.DocTestParser().get_doctest(value.__doc__, {}, name, None, 0)
    assert not doctest.DocTestRunner(verbose=False).run(examples).failed


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in [*PAGES, CHECKOUT / "CONTRIBUTING.md", CHECKOUT / "config" / "README.md"]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert not broken


def test_every_config_in_the_manual_is_valid(monkeypatch):
    monkeypatch.chdir(CHECKOUT)
    # That page's YAML is for Snakemake's profiles.
    configs = [text for page in PAGES if page.stem != "cluster" for text in blocks(page, "yaml")]
    assert configs
    for text in configs:
        load_settings(yaml.safe_load(text))


@pytest.mark.parametrize(
    ("example", "page"),
    [
        ("crest_factor", "own-feature"),
        ("alternation", "prediction"),
        ("spectral_model", "models"),
        ("band_pass", "own-steps"),
        ("steepest_slopes", "own-steps"),
    ],
)
def test_a_page_shows_its_example_as_the_file_has_it(example, page):
    _docstring, code = (EXAMPLES / f"{example}.py").read_text(encoding="utf-8").split("\n\n", 1)
    assert code in blocks(DOCS / f"{page}.md", "python")


@pytest.mark.parametrize("rate_hz", [100, 360])
def test_the_example_filter_keeps_the_ecgs_band_in_place_and_removes_drift(rate_hz):
    band_pass = runpy.run_path(str(EXAMPLES / "band_pass.py"))["band_pass"]
    times_s = np.arange(30 * rate_hz) / rate_hz
    wave = np.sin(2 * np.pi * 5 * times_s)
    error = band_pass(wave + 3 + 0.2 * times_s, rate_hz) - wave
    assert np.abs(error[5 * rate_hz : -5 * rate_hz]).max() < 0.01


def test_the_example_detector_finds_simulated_beats(tmp_path):
    detect = runpy.run_path(str(EXAMPLES / "steepest_slopes.py"))["steepest_slopes"]
    write_database(tmp_path, "nsrdb", records=1, duration_s=60, seed=0)
    lead = rhythmlab.read_recording(tmp_path / "sim01")
    marks = read_annotations(tmp_path / "sim01", "atr", lead.rate_hz)
    truth = marks.samples[np.isin(marks.symbols, list(BEAT_SYMBOLS))]
    found = detect(preprocess(lead.millivolts, lead.rate_hz), lead.rate_hz)
    is_near = np.abs(found[:, None] - truth) <= 0.075 * lead.rate_hz
    assert is_near.any(axis=0).mean() > 0.9 and is_near.any(axis=1).mean() > 0.9


def test_the_citation_is_of_this_version_and_its_papers_are_those_of_the_docs():
    citation = yaml.safe_load((CHECKOUT / "CITATION.cff").read_bytes())
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert (citation["version"], citation["license"]) == (project["version"], project["license"])
    for study, paper in zip(
        ("cheng2017", "li2014", "liu2013"), citation["references"], strict=False
    ):
        assert paper["doi"] in prose(DOCS / f"{study}.md")
