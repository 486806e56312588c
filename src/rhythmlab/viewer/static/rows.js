// Stacking rows over one time axis. A row has a `name`, a height in `px`, a `range` and `traces`.

import { clockTicks } from "./clock.js";
import { INK, literal, trackTraces } from "./traces.js";

export const MARGIN = { l: 150, r: 28, t: 24, b: 4, autoexpand: false };
export const ROW_GAP_PX = 4;
const TICK_PX = 90;
const USUAL_RATES = [40, 120];
const STYLE_ORDER = ["spans", "scores", "rate", "marks"];

export const areaPx = (width) => Math.max(width - MARGIN.l - MARGIN.r, 100);
export const axisOf = (place) => (place ? `y${place + 1}` : "y");

/** The marks come last, to lie right above the ECG. */
export function trackRows(tracks, view, { lanePx, curvePx }) {
  const ordered = STYLE_ORDER.flatMap((style) => tracks.filter((track) => track.style === style));
  return ordered.map((track) => {
    const row = { name: track.name, traces: trackTraces(track, view, lanePx) };
    if (track.style === "spans" || track.style === "marks") return { ...row, px: lanePx, range: [-1, 1] };
    return { ...row, px: curvePx, level: track.threshold, ...curveScale(track) };
  });
}

/** Scores keep one scale throughout a record. The heart rate's follows what is in view. */
function curveScale(track) {
  const values =
    track.style === "rate"
      ? [...USUAL_RATES, ...track.items.map((item) => item.value)]
      : [...(track.range ?? [0]), track.threshold ?? track.range?.[0] ?? 0];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = (high - low || 1) / 5;
  const written = (value) => value.toFixed(track.style === "rate" ? 0 : 1);
  return { range: [low - room, high + room], detail: `${written(low)} to ${written(high)}` };
}

/** Return plotly's data and layout. */
export function stacked(rows, view, width) {
  const innerPx = Math.max(rows.reduce((sum, row) => sum + row.px + ROW_GAP_PX, 0), 10);
  const layout = {
    width,
    height: innerPx + MARGIN.t + MARGIN.b,
    margin: MARGIN,
    showlegend: false,
    font: { family: "system-ui, sans-serif", size: 12, color: INK },
    plot_bgcolor: "rgba(0,0,0,0)",
    hoverlabel: { bgcolor: "white", bordercolor: "#8a9199", font: { color: INK } },
    annotations: [],
    shapes: [],
    xaxis: {
      type: "linear", range: [view.start, view.end], side: "top", anchor: "free", position: 1,
      ticks: "outside", ticklen: 3, tickangle: 0, showgrid: false, zeroline: false,
      ...clockTicks(view.start, view.end, TICK_PX / view.pxPerS),
    },
  };
  const data = [];
  let abovePx = 0;
  rows.forEach((row, place) => {
    const yaxis = axisOf(place);
    abovePx += ROW_GAP_PX + row.px;
    const bottom = Math.max(0, 1 - abovePx / innerPx);
    const domain = [bottom, bottom + row.px / innerPx];
    layout[yaxis.replace("y", "yaxis")] = { type: "linear", domain, range: row.range, visible: false, fixedrange: true };
    layout.annotations.push(rowLabel(row, (domain[0] + domain[1]) / 2));
    if (Number.isFinite(row.level)) {
      const line = { color: "#8a9199", width: 1, dash: "dash" };
      layout.shapes.push({ type: "line", xref: "paper", x0: 0, x1: 1, yref: yaxis, y0: row.level, y1: row.level, line });
    }
    const shapes = row.traces.filter((each) => each.type === "path");
    const traces = row.traces.filter((each) => each.type !== "path");
    // plotly drops an axis that has no trace.
    if (!traces.length) traces.push({ x: [], y: [] });
    layout.shapes.push(...shapes.map((shape) => ({ ...shape, xref: "x", yref: yaxis })));
    data.push(...traces.map((trace) => ({ type: "scatter", ...trace, yaxis })));
  });
  return { data, layout };
}

function rowLabel({ name, detail, isLead }, y) {
  const brief = literal(name.length > 20 ? `${name.slice(0, 19)}…` : name);
  const below = (detail ?? "").split("\n").filter(Boolean).map((line) => `<span style="font-size:10px;color:#5b636d">${line}</span>`);
  const text = [isLead ? `<b>${brief}</b>` : brief, ...below].join("<br>");
  return { text, xref: "paper", x: 0, xanchor: "right", xshift: -8, yref: "paper", y, yanchor: "middle", align: "right", showarrow: false };
}
