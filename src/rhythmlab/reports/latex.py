"""A table as LaTeX, to be taken into a paper with ``\\input``. All of its text stays text."""

import unicodedata

from rhythmlab.reports.blocks import Table
from rhythmlab.reports.cells import Cells, cells_of

_NEEDS = r"% Needs \usepackage{booktabs,graphicx,longtable}"
# More rows than these do not fit on a page, and must be able to break across pages.
_MOST_ROWS_IN_A_FLOAT = 35
# A column with a longer text than this wraps, at about this many letters to a line.
_MOST_LETTERS_IN_A_LINE = 45
_WRAPPING_COLUMN = "p{20em}"
_SHRUNK_TO_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"

# fmt: off
_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}",
    '"': "''", "‘": "`", "’": "'", "“": "``", "”": "''", "–": "--", "—": "---", "…": r"\dots{}",
    "−": "$-$", "±": r"$\pm$", "×": r"$\times$", "·": r"$\cdot$", "°": r"$^\circ$", "²": "$^2$",
    "≤": r"$\le$", "≥": r"$\ge$", "≈": r"$\approx$", "→": r"$\to$", "∞": r"$\infty$",
    "†": r"\dag{}", "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "ł": r"\l{}",
    "α": r"$\alpha$", "β": r"$\beta$", "γ": r"$\gamma$", "δ": r"$\delta$", "Δ": r"$\Delta$",
    "λ": r"$\lambda$", "μ": r"$\mu$", "µ": r"$\mu$", "ρ": r"$\rho$", "σ": r"$\sigma$",
}
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0306": "u", "\u0308": '"',
    "\u030a": "r", "\u030c": "v", "\u0327": "c",
}
# fmt: on


def latex_of(table: Table, *, simulated: bool = False) -> str:
    cells = cells_of(table)
    caption = f"Simulated data. {table.caption}" if simulated else table.caption
    if cells.left_out:
        caption += f" The last {cells.left_out} rows are in the CSV file only."
    title = rf"\caption{{{escaped(caption)}}}\label{{tab:{_label(table.name)}}}"
    head = [r"\toprule", *_heading_rows(cells), r"\midrule"]
    body = [*(_row(list(map(escaped, row))) for row in cells.rows), r"\bottomrule"]
    columns = _columns(cells)
    if len(cells.rows) > _MOST_ROWS_IN_A_FLOAT:
        opening = [r"{\scriptsize", rf"\begin{{longtable}}{{{columns}}}", title + r"\\"]
        repeated = [r"\endfirsthead", *head, r"\endhead"]
        lines = [*opening, *head, *repeated, *body, r"\end{longtable}}"]
    else:
        opening = [r"\begin{table}[htbp]", r"\centering", title, _SHRUNK_TO_FIT]
        tabular = [rf"\begin{{tabular}}{{{columns}}}", *head, *body, r"\end{tabular}}"]
        lines = [*opening, *tabular, r"\end{table}"]
    return "\n".join([_NEEDS, *lines, ""])


def escaped(text: str) -> str:
    """Write a text in ASCII that any LaTeX sets. A letter that it lacks shows as its code point."""
    letters = unicodedata.normalize("NFC", " ".join(text.split()))
    # An empty group keeps a user's two hyphens from becoming a dash.
    return "-{}-".join("".join(map(_letter, part)) for part in letters.split("--"))


def _letter(letter: str) -> str:
    if letter in _SIGNS:
        return _SIGNS[letter]
    if letter.isascii() and letter.isprintable():
        return letter
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    return f"(U+{ord(letter):04X})"


def _label(name: str) -> str:
    return "".join(letter if letter.isascii() and letter.isalnum() else "-" for letter in name)


def _columns(cells: Cells) -> str:
    kinds = []
    for place, style in enumerate(cells.styles):
        if any(len(row[place]) > _MOST_LETTERS_IN_A_LINE for row in cells.rows):
            kinds.append(_WRAPPING_COLUMN)
        else:
            kinds.append("r" if "n" in style.split() else "l")
    return "".join(kinds) or "l"


def _heading_rows(cells: Cells) -> list[str]:
    headings = _row(list(map(escaped, cells.headings)))
    if not cells.groups:
        return [headings]
    groups, rules, first = [], "", 1
    for name, span in cells.groups:
        groups.append(rf"\multicolumn{{{span}}}{{c}}{{{escaped(name)}}}")
        if name:
            rules += rf"\cmidrule(lr){{{first}-{first + span - 1}}}"
        first += span
    return [_row(groups) + rules, headings]


def _row(texts: list[str]) -> str:
    row = " & ".join(texts) + r" \\"
    # LaTeX would read these as an option of the rule or the line break before them.
    return "{}" + row if row.startswith(("(", "[", "*")) else row
