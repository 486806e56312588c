// From leads and tracks to plotly's traces and shapes.
// A `view` has `start`, `end`, `pxPerS`, and `hasText` if texts are written in it.

import { clock } from "./clock.js";

export const INK = "#22272e";
// By tone, in the order of drawing. They are told apart in colour blindness too.
export const COLOURS = {
  usual: "#0173b2",
  doubtful: "#8a9199",
  unusual: "#029e73",
  ventricular: "#d55e00",
  error: "#8e1fa8",
};
const PALE = { usual: "#d3e6f3", doubtful: "#d9dce0", unusual: "#a9e0cf", ventricular: "#f5bd92", error: "#e0b3ec" };
const LEAST_PX = 2;
const LETTER_PX = 6.5;

/** plotly reads some HTML in every text. A user's text must stay as it is written. */
export const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** `meta` holds the unit, by which a lead's trace is known. */
export function leadTrace(lead, color = INK, width = 1.2) {
  const { values: y, start_s: x0, step_s: dx } = lead;
  return { mode: "lines", x0, dx, y, line: { color, width }, hoverinfo: "skip", meta: lead.unit };
}

export function trackTraces(track, view, thickness) {
  if (track.style === "rate") return [rateTrace(track.items, view)];
  const draw = { spans: spanTraces, marks: markTraces, scores: scoreTraces }[track.style];
  const byTone = Object.keys(COLOURS).flatMap((tone) => {
    const items = track.items.filter((item) => item.tone === tone);
    return items.length ? draw(items, tone, view, thickness, track) : [];
  });
  return track.style === "spans" && view.hasText ? [...byTone, spanTexts(track.items, view)] : byTone;
}

function spanTraces(items, tone, view, thickness) {
  // A text needs a pale ground, and a thin span a strong colour.
  const isPale = (item) => tone === "usual" || (view.hasText && widthPx(item, view) > 3 * LETTER_PX);
  const drawn = (some, color) => (some.length ? [segments(some, view, () => 0, { color, width: thickness })] : []);
  return [...drawn(items.filter(isPale), PALE[tone]), ...drawn(items.filter((item) => !isPale(item)), COLOURS[tone])];
}

/** Write in each span as much of its text as fits. The rest shows under the pointer. */
function spanTexts(spans, view) {
  const items = spans.filter((item) => item.text);
  let free = -Infinity;
  const texts = items.map((item) => {
    const start = Math.max(item.start_s, view.start);
    const letters = Math.floor(((Math.min(item.end_s, view.end) - start) * view.pxPerS - 6) / LETTER_PX);
    if (start < free || letters < Math.min(item.text.length, 6)) return "";
    free = start + (Math.min(letters, item.text.length) * LETTER_PX) / view.pxPerS;
    return literal(item.text.length > letters ? `${item.text.slice(0, letters - 1)}…` : item.text);
  });
  return {
    ...hovering(items),
    mode: "text",
    x: items.map((item) => Math.max(item.start_s, view.start) + 4 / view.pxPerS),
    y: items.map(() => 0),
    text: texts,
    textposition: "middle right",
  };
}

/** Letters where there is room for them. Otherwise ticks, for all but the usual beats. */
function markTraces(items, tone, view, thickness) {
  const hasRoom = view.hasText && view.pxPerS > 3 * LETTER_PX && items.every((item) => item.text);
  if (!hasRoom) {
    return tone === "usual" ? [] : [segments(items, view, () => 0, { color: COLOURS[tone], width: thickness })];
  }
  return [{
    ...hovering(items),
    mode: "text",
    x: items.map((item) => item.start_s),
    y: items.map(() => 0),
    text: items.map((item) => literal(item.text.split(" ")[0])),
    textfont: { color: COLOURS[tone], size: 13, weight: tone === "usual" ? 400 : 700 },
  }];
}

/** A level line for each window. If it is broad, its score is written on the side with more room. */
function scoreTraces(items, tone, view, thickness, track) {
  const lines = segments(items, view, (item) => item.value, { color: COLOURS[tone], width: 2.5 });
  if (!view.hasText || widthPx(items[0], view) < 8 * LETTER_PX) return [lines];
  const isHigh = (item) => item.value > (track.range[0] + track.range[1]) / 2;
  const scores = {
    ...hovering(items),
    mode: "markers+text",
    marker: { color: COLOURS[tone], size: 5 },
    x: items.map((item) => (item.start_s + item.end_s) / 2),
    y: items.map((item) => item.value),
    text: items.map((item) => item.value?.toFixed(2)),
    textposition: items.map((item) => (isHigh(item) ? "bottom center" : "top center")),
    textfont: { color: COLOURS[tone] },
  };
  return [lines, scores];
}

/** A step for each interval, with a break where beats are missing. */
function rateTrace(items, view) {
  const [x, y] = [[], []];
  for (const item of items) {
    if ((item.start_s - x.at(-1)) * view.pxPerS > LEAST_PX) {
      x.push(null);
      y.push(null);
    }
    x.push(item.start_s, item.end_s);
    y.push(item.value, item.value);
  }
  return { mode: "lines", x, y, line: { color: "#5b636d", width: 1 }, hovertemplate: "%{y:.0f} a minute<extra></extra>" };
}

/** All in one shape. As a trace, each would be an element of its own, which is far slower. */
function segments(items, view, heightOf, line) {
  const segment = (item) => {
    // A pixel is left between neighbours, but the briefest item must still show in a day.
    const px = widthPx(item, view);
    const growth = (px > 4 * LEAST_PX ? -1 : Math.max(0, LEAST_PX - px)) / view.pxPerS / 2;
    // A day's span would be millions of pixels long in a close view.
    const start = Math.max(item.start_s - growth, 2 * view.start - view.end);
    const end = Math.min(item.end_s + growth, 2 * view.end - view.start);
    return `M${start},${heightOf(item)}L${end},${heightOf(item)}`;
  };
  return { type: "path", path: items.map(segment).join(""), line, layer: "below" };
}

function hovering(items) {
  const describe = ({ start_s, end_s, text }) => {
    const time = end_s > start_s ? `${clock(start_s, 1)} to ${clock(end_s, 1)}` : clock(start_s, 3);
    return `${time}<br>${literal(text)}`;
  };
  return { hoverinfo: "text", hovertext: items.map(describe) };
}

const widthPx = (item, view) => (item.end_s - item.start_s) * view.pxPerS;
