"""The section on the shapes of the beats."""

from rhythmlab.holter.beats.findings import NORMAL, SUPRAVENTRICULAR, VENTRICULAR
from rhythmlab.holter.beats.gallery import BeatTemplate
from rhythmlab.holter.report.axes import LABEL_COLOURS, amplitude_unit, finished
from rhythmlab.holter.scan import Scan
from rhythmlab.reports.blocks import Block
from rhythmlab.reports.drawing import literal, new_figure
from rhythmlab.reports.terms import counted

# Six fit across the page, and V beats are the ones that come in several shapes.
_MOST_SHAPES = {NORMAL: 2, SUPRAVENTRICULAR: 1, VENTRICULAR: 3}
# A label's further shapes must have this many beats, and this share of its commonest one's.
_LEAST_BEATS, _LEAST_SHARE = 3, 0.02


def template_blocks(scan: Scan) -> list[Block]:
    shown = [shape for label in _MOST_SHAPES for shape in _commonest(scan, label)]
    if not shown:
        return []
    leads = len(scan.leads)
    size = (0.7 + 1.55 * max(len(shown), 2), 0.6 + 1.5 * leads)
    figure, axes = new_figure(leads, len(shown), size, squeeze=False, sharex=True, sharey="row")
    for column, shape in zip(axes.T, shown, strict=True):
        for axis, wave in zip(column, shape.waves, strict=True):
            axis.plot(1000 * shape.lags_s, wave, color=LABEL_COLOURS[shape.label])
        column[0].set_title(f"{shape.label}: {counted(shape.beats, 'beat')}")
        column[-1].set_xlabel("ms")
    for lead, stream in enumerate(scan.leads):
        unit = amplitude_unit(scan, lead)
        axes[lead, 0].set_ylabel(literal(f"{stream.lead[:16]}\n{unit}".strip()))
    caption = (
        "The commonest shapes of each label. Each is the mean of filtered beats that look alike. "
        "N is this recording's usual beat, which may be paced or have a bundle branch block."
    )
    if labels := " and ".join(scan.spoilt_labels):
        caption += f" To keep VF out, {labels} stop at the first episode of VA."
    return [finished("templates", caption, figure, scan)]


def _commonest(scan: Scan, label: str) -> list[BeatTemplate]:
    shapes = [shape for shape in scan.templates if shape.label == label][: _MOST_SHAPES[label]]
    least = max(_LEAST_BEATS, _LEAST_SHARE * shapes[0].beats) if shapes else 0
    return shapes[:1] + [shape for shape in shapes[1:] if shape.beats >= least]
