// A place is all that a link holds: which record, which stretch of it, and how it is drawn.

import { exactClock, secondsOf } from "./clock.js";

export const USUAL_SPAN_S = 10;
export const SPANS_S = [1, 2, 5, 10, 20, 30, 60, 120, 300, 900, 1800, 3600, 10800, 21600, 43200, 86400];
// In mm/mV, where a large square is 5 mm. A gain of null fits each lead to its row.
export const USUAL_GAIN = 10;
export const GAINS = [2.5, 5, USUAL_GAIN, 20, 40, 80];

export function placeOf(link) {
  const fields = new URLSearchParams(link.replace(/^#/, ""));
  const shade = (fields.get("shade") ?? "").split("-").map(secondsOf);
  return {
    study: fields.get("study"),
    model: fields.get("model"),
    record: fields.get("record"),
    start: secondsOf(fields.get("t")) ?? 0,
    span: Math.max(secondsOf(fields.get("span")) ?? USUAL_SPAN_S, SPANS_S[0]),
    gain: GAINS.find((gain) => gain === Number(fields.get("gain"))) ?? null,
    shade: shade.length === 2 && !shade.includes(null) ? shade : null,
  };
}

export function linkTo(place) {
  const fields = {
    study: place.study,
    model: place.model,
    record: place.record,
    t: exactClock(place.start),
    span: Number(place.span.toFixed(3)),
    gain: place.gain,
    shade: place.shade?.map(exactClock).join("-"),
  };
  const given = Object.entries(fields).filter(([, value]) => value);
  return `#${new URLSearchParams(given)}`.replaceAll("%3A", ":").replaceAll("%2F", "/");
}

/** Keep the view within a record. It may be as long as the usual view, even if the record is not. */
export function within(place, duration) {
  const span = Math.min(place.span, Math.max(duration, USUAL_SPAN_S));
  return { ...place, span, start: Math.max(0, Math.min(place.start, duration - span)) };
}

/** Return the next span in or out (`direction` −1 or 1), around a point `share` along the view. */
export function zoomed({ start, span }, direction, share = 0.5) {
  const next =
    direction > 0
      ? (SPANS_S.find((each) => each > span) ?? 2 * span)
      : (SPANS_S.findLast((each) => each < span) ?? span);
  return { start: start + share * (span - next), span: next };
}

/** Centre a finding or, if it is too long for the view, show how it starts. */
export function showing(finding, spanBefore) {
  const span = spanBefore > 60 ? USUAL_SPAN_S : spanBefore;
  const length = finding.end_s - finding.start_s;
  const lead = length < span ? (span - length) / 2 : span / 5;
  const shade = [finding.start_s, finding.end_s];
  return { record: finding.record, start: finding.start_s - lead, span, shade };
}
