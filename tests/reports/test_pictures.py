from dataclasses import replace
from xml.etree import ElementTree

import pytest

from rhythmlab.reports.drawing import new_figure
from rhythmlab.reports.pictures import FORMATS, picture_of, read_picture, write_picture
from rhythmlab.store.cache import Cache
from rhythmlab.store.content import Store

DRAWINGS = {
    "line": lambda axes, top: axes.plot([0, 1], [0, top]),
    "points": lambda axes, top: axes.scatter([0.5], [top]),
    "bar": lambda axes, top: axes.bar([0.5], [top]),
    "band": lambda axes, top: axes.fill_between([0, 1], [0, top]),
    "text": lambda axes, top: axes.text(0.5, top, "a"),
    "limit": lambda axes, top: axes.set_ylim(0, top),
}


def picture(kind="line", top=0.77):
    figure, axes = new_figure(size=(2, 1.5))
    axes.set(xlim=(0, 1), ylim=(0, 1))
    DRAWINGS[kind](axes, top)
    return picture_of(figure)


def files_of(drawn, folder, cache_folder):
    write_picture(drawn, folder, "f", Cache(Store(cache_folder), "report", "code"))
    return {suffix: (folder / f"f.{suffix}").read_bytes() for suffix in FORMATS}


def test_each_form_is_what_it_is_called_and_is_the_same_every_time(tmp_path):
    first, second = (files_of(picture(), tmp_path / n, tmp_path / n / "cache") for n in "ab")
    assert first == second
    assert ElementTree.fromstring(first["svg"]).tag.endswith("svg")
    assert first["pdf"].startswith(b"%PDF") and b"/Type3" not in first["pdf"]
    assert files_of(read_picture(tmp_path / "a", "f"), tmp_path / "c", tmp_path / "cache") == first


def test_the_vector_forms_of_an_unchanged_figure_are_not_drawn_again(tmp_path):
    first = files_of(picture(), tmp_path / "a", tmp_path / "cache")
    undrawable = replace(picture(), vector=lambda suffix: pytest.fail(f"{suffix} was drawn"))
    assert files_of(undrawable, tmp_path / "b", tmp_path / "cache") == first


@pytest.mark.parametrize("kind", DRAWINGS)
def test_a_change_too_small_for_a_pixel_is_still_a_change(kind):
    before, after = picture(kind), picture(kind, 0.77 + 1e-9)
    assert before.png == after.png
    assert before.fingerprint() != after.fingerprint()
