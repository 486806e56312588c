"""Writing the paragraph and its references as Markdown."""

import re
from pathlib import Path

from rhythmlab.atomic import write_bytes
from rhythmlab.experiment.contrasts import Contrasts
from rhythmlab.experiment.methods.paragraph import paragraph
from rhythmlab.experiment.methods.references import Citations
from rhythmlab.experiment.report.outcome import Outcome

_ADVICE = (
    "rhythmlab wrote this from the settings and counts of one run. Read it through before you use "
    "it. `run.json` has every setting, and the source of the run's plug-ins."
)
_SIMULATED = "**Simulated data.** This run says nothing about real ECGs."
# What Markdown would read as markup. An underscore inside a word, or a lone bracket, is none.
_MARKUP = re.compile(r"[\\`*<>&$~]|(?<![^\W_])_|_(?![^\W_])|(?<=\])\(")


def write_methods(outcome: Outcome, path: Path, contrasts: Contrasts | None = None) -> None:
    """With `contrasts`, `outcome` is that of the first variant."""
    citations = Citations()
    text = as_text(paragraph(outcome, citations, contrasts))
    references = (f"{number}. {as_text(work)}" for number, work in enumerate(citations.cited, 1))
    notices = [_SIMULATED, _ADVICE] if outcome.simulated else [_ADVICE]
    parts = ["# Methods", *notices, text, "## References", "\n".join(references)]
    write_bytes(path, ("\n\n".join(parts) + "\n").encode(errors="replace"))


def as_text(words: str) -> str:
    """Keep a user's names from being read as Markdown or HTML."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(words.split()))
