// The whole record in a few thin rows, with a cursor on the part that is in view.

import { MARGIN, areaPx, stacked, trackRows } from "./rows.js";
import { askStretch } from "./server.js";
import { leadTrace } from "./traces.js";

const [paper, plot, area, cursor] = ["paper", "overview-plot", "overview-area", "cursor"].map((id) =>
  document.getElementById(id),
);
const TRACK_SIZES = { lanePx: 10, curvePx: 30 };
const LEAD_PX = 30;
// A few artefacts must not flatten the rest of the outline.
const CLIPPED_SHARE = 0.01;

export const askOverview = (place) => askStretch(place, areaPx(paper.clientWidth));

export async function drawOverview(whole) {
  const width = paper.clientWidth;
  const view = { start: 0, end: whole.duration_s, pxPerS: areaPx(width) / whole.duration_s, hasText: false };
  const rows = trackRows(whole.tracks, view, TRACK_SIZES).map((row) => ({ ...row, detail: "" }));
  const lead = whole.leads[whole.scored_lead ?? 0];
  if (lead) rows.push(outlineRow(lead, whole));
  const { data, layout } = stacked(rows, view, width);
  await Plotly.react(plot, data, { ...layout, font: { ...layout.font, size: 11 } }, { staticPlot: true });
  Object.assign(area.style, { left: `${MARGIN.l}px`, width: `${areaPx(width)}px` });
}

function outlineRow(lead, whole) {
  const sorted = lead.values.filter(Number.isFinite).sort();
  const clipped = Math.floor(CLIPPED_SHARE * sorted.length);
  const range = [sorted[clipped] ?? 0, sorted.at(-1 - clipped) ?? 1];
  const name = whole.is_read ? "ECG" : `ECG, ${Math.floor((100 * whole.passed_s) / whole.duration_s)} % read`;
  return { name, px: LEAD_PX, range, traces: [leadTrace(lead, "#a4abb3", 1)] };
}

export function moveCursor({ start, span }, duration) {
  cursor.style.left = `${(100 * start) / duration}%`;
  cursor.style.width = `${Math.min(100, (100 * span) / duration)}%`;
}

/** Call `moveTo` with the share of the record at the pointer, on a click and through a drag. */
export function onScrub(moveTo) {
  const follow = (event) => {
    const { left, width } = area.getBoundingClientRect();
    moveTo((event.clientX - left) / width);
  };
  area.addEventListener("pointerdown", (event) => {
    area.setPointerCapture(event.pointerId);
    follow(event);
  });
  area.addEventListener("pointermove", (event) => area.hasPointerCapture(event.pointerId) && follow(event));
}
