// The ECG paper. Its squares are true squares, of 0.2 s by 0.5 mV wherever the zoom allows.

import { multiplesWithin } from "./clock.js";
import { USUAL_GAIN } from "./place.js";

const STANDARD_S = 0.2;
const STANDARD_MV = 0.5;
const STANDARD_PX = { least: 7, most: 50 };
const OTHER_SQUARES_S = [0.01, 0.02, 0.04, 0.1, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600];
const OTHER_LEAST_PX = 18;
const SMALL_SQUARES = 5;
const SMALL_LEAST_PX = 2.5;

/** Return the seconds and the pixels of a large square. */
export function squareFor(pxPerS) {
  const standardPx = STANDARD_S * pxPerS;
  if (standardPx >= STANDARD_PX.least && standardPx <= STANDARD_PX.most) {
    return { seconds: STANDARD_S, px: standardPx };
  }
  const least = OTHER_LEAST_PX / pxPerS;
  const seconds = OTHER_SQUARES_S.find((each) => each >= least) ?? 3600 * Math.ceil(least / 3600);
  return { seconds, px: seconds * pxPerS };
}

/** Return the height of a large square in the lead's unit, and the range of a row of `squares`. */
export function scaleFor(lead, [start, end], squares, gain) {
  const index = (time) => Math.max(0, Math.round((time - lead.start_s) / lead.step_s));
  const shown = lead.values.subarray(index(start), index(end) + 1).filter(Number.isFinite);
  const low = shown.reduce((one, other) => Math.min(one, other), shown[0] ?? 0);
  const high = shown.reduce((one, other) => Math.max(one, other), shown[0] ?? 0);
  const fitted = roundedUp((high - low) / squares || 1e-6);
  const standard = lead.unit === "mV" ? STANDARD_MV : fitted;
  // Fitting never enlarges, or asystole would come to look like fibrillation.
  const perSquare = gain ? (standard * USUAL_GAIN) / gain : Math.max(standard, fitted);
  const half = (squares * perSquare) / 2;
  const overflows = high - low > 2 * half;
  const middle = overflows ? shown.sort()[shown.length >> 1] : (low + high) / 2;
  return { perSquare, range: [middle - half, middle + half] };
}

/** Return plotly's shapes for the small and the large squares of one lead's row. */
export function gridShapes(yref, times, square, scale) {
  const lines = (parts, color, name) => {
    const upright = multiplesWithin(...times, square.seconds / parts);
    const level = multiplesWithin(...scale.range, scale.perSquare / parts);
    const path = [
      ...upright.map((x) => `M${x},${scale.range[0]}L${x},${scale.range[1]}`),
      ...level.map((y) => `M${times[0]},${y}L${times[1]},${y}`),
    ].join("");
    return { type: "path", name, path, xref: "x", yref, layer: "below", line: { color, width: 1 } };
  };
  const large = lines(1, "#f2b8b8", "large squares");
  const hasSmall = square.seconds <= STANDARD_S && square.px >= SMALL_SQUARES * SMALL_LEAST_PX;
  return hasSmall ? [lines(SMALL_SQUARES, "#fceaea", "small squares"), large] : [large];
}

/** The next of 1, 2, 5, 10, 20, … */
function roundedUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 5].find((digit) => digit * decade >= value) ?? 10);
}
