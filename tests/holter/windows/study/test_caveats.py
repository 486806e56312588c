from rhythmlab.holter.windows.study.report.caveats import DESIGN_DATABASES, caveats
from workflow_runs import CHECKOUT


def test_the_report_has_the_caveats_of_the_model_card():
    card = (CHECKOUT / "docs/detector.md").read_text(encoding="utf-8")
    bullets = card.split("## Caveats\n")[1].split("\n## ")[0].split("\n- ")[1:]
    assert [" ".join(bullet.split()) for bullet in bullets] == caveats(DESIGN_DATABASES, True)
