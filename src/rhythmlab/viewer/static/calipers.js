// The time and voltage under the pointer, and their distance from a clicked point.

import { clock } from "./clock.js";
import { MARGIN, areaPx } from "./rows.js";

const [readout, box] = ["readout", "calipers"].map((id) => document.getElementById(id));
// A press that moves further is a drag.
const CLICK_PX = 3;
let origin = null;

export function watchPointer(plot) {
  let pressed = null;
  plot.addEventListener("pointerdown", (event) => (pressed = event));
  plot.addEventListener("pointermove", (event) => describe(pointAt(plot, event)));
  // plotly covers the page while a button is down, so the release does not reach the plot.
  document.addEventListener("pointerup", (event) => {
    if (pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) <= CLICK_PX) {
      const point = origin ? null : pointAt(plot, event);
      endMeasuring();
      origin = point;
    }
    pressed = null;
  });
}

export function endMeasuring() {
  origin = null;
  readout.value = "";
  box.hidden = true;
}

/** Return the pixels, the time and the value of a point on a lead's paper, or else null. */
function pointAt(plot, event) {
  const { left, top, width, height } = plot.getBoundingClientRect();
  const [x, y] = [event.x - left, event.y - top];
  const across = (x - MARGIN.l) / areaPx(width);
  const up = 1 - (y - MARGIN.t) / (height - MARGIN.t - MARGIN.b);
  const along = ([low, high], share) => low + share * (high - low);
  for (const lead of (plot.data ?? []).filter((trace) => trace.meta)) {
    const { domain, range } = plot.layout[lead.yaxis.replace("y", "yaxis")];
    const share = (up - domain[0]) / (domain[1] - domain[0]);
    if (Math.min(across, share) >= 0 && Math.max(across, share) <= 1) {
      return { x, y, lead, time: along(plot.layout.xaxis.range, across), value: along(range, share) };
    }
  }
  return null;
}

function describe(point) {
  if (!point) return;
  const written = (value) => `${Number(value.toPrecision(3))} ${point.lead.meta}`;
  if (!origin) {
    readout.value = `${clock(point.time, 2)}, ${written(point.value)}`;
    return;
  }
  const seconds = Math.abs(point.time - origin.time);
  const parts = [`${Math.round(1000 * seconds)} ms`];
  if (seconds) parts.push(`${Math.round(60 / seconds)} a minute`);
  if (point.lead === origin.lead) parts.push(written(point.value - origin.value));
  readout.value = `From ${clock(origin.time, 2)}: ${parts.join(", ")}`;
  box.hidden = false;
  Object.assign(box.style, {
    left: `${Math.min(point.x, origin.x)}px`,
    top: `${Math.min(point.y, origin.y)}px`,
    width: `${Math.abs(point.x - origin.x)}px`,
    height: `${Math.abs(point.y - origin.y)}px`,
  });
}
