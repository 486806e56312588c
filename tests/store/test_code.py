import pytest

from rhythmlab.errors import InputError
from rhythmlab.store.code import PACKAGE, code_of

MODULE = '''
import math
from neighbour import helper

LIMIT = 3

def first(x):
    """Words."""
    return helper(x) + LIMIT

def second(x):
    return math.sqrt(x)
'''


@pytest.fixture
def digest(tmp_path):
    files = {
        "module.py": MODULE,
        "neighbour.py": "import distant\ndef helper(x):\n    return distant.read('table.csv')",
        "distant.py": "def read(name):\n    return 1",
        "table.csv": "1,2",
    }

    def after(name="module.py", old="", new="", function=None):
        assert old in files[name]
        for each, text in (files | {name: files[name].replace(old, new)}).items():
            (tmp_path / each).write_text(text)
        return code_of(tmp_path / "module.py", function).digest

    return after


@pytest.mark.parametrize(
    ("old", "new"), [("Words.", "Others."), ("= 3", "= 3  # Why."), ("(x) +", "( x )+")]
)
def test_comments_docstrings_and_layout_cost_nothing(digest, old, new):
    assert digest("module.py", old, new) == digest()


@pytest.mark.parametrize(
    "edit", [("module.py", "3", "4"), ("distant.py", "1", "2"), ("table.csv", "1", "2")]
)
def test_a_function_depends_on_all_that_it_can_reach_and_on_no_more(digest, edit):
    assert digest(*edit) != digest()
    assert digest(*edit, function="first") != digest(function="first")
    assert digest(*edit, function="second") == digest(function="second")


def test_a_statement_with_side_effects_counts_for_every_function(digest):
    edit = ("module.py", "LIMIT = 3", "LIMIT = 3\nmath.sqrt = abs")
    assert digest(*edit, function="second") != digest(function="second")


def test_the_public_api_leads_to_the_modules_behind_it(tmp_path):
    (tmp_path / "plugin.py").write_text("from rhythmlab import Windows\nimport scipy.stats")
    code = code_of(tmp_path / "plugin.py")
    assert PACKAGE / "dsp" / "framing.py" in code.files
    assert {"numpy", "scipy"} <= code.libraries


def test_a_syntax_error_names_its_file_and_line(tmp_path):
    (tmp_path / "broken.py").write_text("x = 1\ndef (")
    with pytest.raises(InputError, match=r"broken\.py, line 2"):
        code_of(tmp_path / "broken.py")
