from markdown_it import MarkdownIt

from rhythmlab.experiment.methods.page import as_text
from rhythmlab.experiment.methods.references import WORKS, Citations
from rhythmlab.features.catalogue import catalogue


def test_every_built_in_feature_has_a_whole_reference():
    citations = Citations()
    for entry in catalogue().values():
        citations.cite(entry.source)
    assert len(citations.cited) > 10
    assert set(citations.cited) <= set(WORKS.values())


def test_works_are_numbered_once_and_two_of_one_year_stay_apart():
    citations, amann = Citations(), "Amann, Tratnig and Unterkofler 2005"
    sources = [f"{amann}b", "My thesis", amann, f"{amann}, eq. 3"]
    assert list(map(citations.cite, sources)) == ["[1]", "[2]", "[3]", "[3]"]
    assert citations.cited == [WORKS[f"{amann}b"], "My thesis", WORKS[amann]]


def test_users_names_stay_text_in_markdown():
    names = "a <b>*x*</b> _y_ __z__ [link](to) ![i](j) `c` &amp; ward_one \\ [1]\n# two"
    (_, inline, _) = MarkdownIt().parse(as_text(names))
    assert {token.type for token in inline.children} == {"text"}
    assert "".join(token.content for token in inline.children) == names.replace("\n", " ")
    assert "ward_one" in as_text(names)
