// The main plot: a stretch of every lead on ECG paper, under its tracks.

import { lengthInWords } from "./clock.js";
import { gridShapes, scaleFor, squareFor } from "./grid.js";
import { MARGIN, ROW_GAP_PX, areaPx, axisOf, stacked, trackRows } from "./rows.js";
import { askStretch } from "./server.js";
import { leadTrace } from "./traces.js";

export const strip = document.getElementById("strip");
const paper = document.getElementById("paper");
const TRACK_SIZES = { lanePx: 18, curvePx: 44 };
const SIZES_WITHOUT_ECG = { lanePx: 18, curvePx: 300 };
const LEAD_PX = { least: 90, most: 380 };
const LONGEST_DRAGGED_S = 60;
const OPTIONS = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };

/** A short view is drawn past its edges, so that a drag shows what comes next. */
function drawnTimes({ start, span }) {
  const spare = span <= LONGEST_DRAGGED_S ? span / 2 : 0;
  return [Math.max(0, start - spare), start + span + spare];
}

export function askStrip(place) {
  const times = drawnTimes(place);
  const bins = Math.ceil((areaPx(paper.clientWidth) * (times[1] - times[0])) / place.span);
  return askStretch(place, Math.min(bins, 10000), times);
}

export async function drawStrip(place, stretch) {
  const width = paper.clientWidth;
  const view = { start: place.start, end: place.start + place.span, pxPerS: areaPx(width) / place.span, hasText: true };
  const square = squareFor(view.pxPerS);
  const above = trackRows(stretch.tracks, view, stretch.leads.length ? TRACK_SIZES : SIZES_WITHOUT_ECG);
  const leads = leadRows(stretch, view, square, place.gain, above);
  const times = drawnTimes(place);
  const { data, layout } = stacked([...above, ...leads], view, width);
  leads.forEach((row, i) => layout.shapes.push(...gridShapes(axisOf(above.length + i), times, square, row.scale)));
  if (place.shade) layout.shapes.push(shading(place.shade, view));
  await Plotly.react(strip, data, { ...layout, dragmode: "pan", hovermode: "closest" }, OPTIONS);
  document.getElementById("note").textContent = stretch.is_whole
    ? "□ is a large square of the grid. Times are h:mm:ss from the first sample."
    : "This part of the file is still being read.";
}

function leadRows(stretch, view, square, gain, above) {
  const takenPx = above.reduce((sum, row) => sum + row.px + ROW_GAP_PX, MARGIN.t + MARGIN.b);
  const sharePx = Math.floor((paper.clientHeight - takenPx) / stretch.leads.length) - ROW_GAP_PX;
  const px = Math.min(Math.max(sharePx, LEAD_PX.least), LEAD_PX.most);
  return stretch.leads.map((lead, place) => {
    const scale = scaleFor(lead, [view.start, view.end], px / square.px, gain);
    const use = place === stretch.scored_lead && stretch.leads.length > 1 ? ", scored" : "";
    return {
      name: lead.name || "Unnamed lead",
      detail: [
        `□ ${lengthInWords(square.seconds)} × ${Number(scale.perSquare.toPrecision(3))} ${lead.unit}`,
        `${Number(lead.rate_hz.toFixed(2))} Hz${use}`,
        stretch.simulated ? "simulated" : "",
      ].join("\n"),
      isLead: true,
      px,
      scale,
      range: scale.range,
      traces: [leadTrace(lead)],
    };
  });
}

function shading([start, end], view) {
  const growth = Math.max(0, 24 / view.pxPerS - (end - start)) / 2;
  const edges = { x0: start - growth, x1: end + growth, y0: 0, y1: 1 };
  const look = { fillcolor: "rgba(255, 205, 60, 0.1)", line: { color: "#e0a800", width: 1 } };
  return { type: "rect", name: "shade", xref: "x", yref: "paper", layer: "below", ...edges, ...look };
}
