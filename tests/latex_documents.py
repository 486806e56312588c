"""Setting LaTeX tables with a real pdflatex, as a paper would take them in."""

import shutil
import subprocess

import pytest


def typeset(tables, folder):
    """Return the PDF of a document that holds the files. Any error of LaTeX fails the test."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    assert tables
    body = "".join(f"{table.read_text(encoding='ascii')}\\clearpage\n" for table in tables)
    (folder / "paper.tex").write_text(
        "\\documentclass{article}\\usepackage{booktabs,graphicx,longtable}\n"
        f"\\begin{{document}}\n{body}\\end{{document}}\n"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape"]
    done = subprocess.run([*command, "paper.tex"], cwd=folder, capture_output=True, check=False)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-2000:]
    return folder / "paper.pdf"
