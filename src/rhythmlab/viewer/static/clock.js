// Times as the reports write them. `reports/clock.py` is the same in Python.

const TICK_STEPS_S = [
  0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800,
  3600, 2 * 3600, 3 * 3600, 6 * 3600, 12 * 3600,
];
const DAY_S = 86400;
// Keeps 0.29 s, which is stored as 0.28999…, from being cut to 0.28.
const ROUNDING_S = 1e-7;

export function clock(seconds, decimals = 0) {
  const ticks = Math.floor((Math.max(seconds, 0) + ROUNDING_S) * 10 ** decimals);
  const whole = Math.floor(ticks / 10 ** decimals);
  const padded = (number, digits) => String(number).padStart(digits, "0");
  const text = `${Math.floor(whole / 3600)}:${padded(Math.floor(whole / 60) % 60, 2)}:${padded(whole % 60, 2)}`;
  return decimals ? `${text}.${padded(ticks % 10 ** decimals, decimals)}` : text;
}

/** To the millisecond, with no zeros at the end. */
export const exactClock = (seconds) => clock(seconds, 3).replace(/\.?0{1,3}$/, "");

/** Read h:mm:ss, mm:ss or plain seconds. Anything else gives null. */
export function secondsOf(text) {
  if (!/^\s*(\d+:){0,2}\d+(\.\d*)?\s*$/.test(text ?? "")) return null;
  return text.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);
}

/** Return plotly's `tickvals` and `ticktext` at round times, at least `leastStep` apart. */
export function clockTicks(start, end, leastStep) {
  const step = TICK_STEPS_S.find((each) => each >= leastStep) ?? DAY_S * Math.ceil(leastStep / DAY_S);
  const decimals = Math.max(0, Math.ceil(-Math.log10(step)));
  const tickvals = multiplesWithin(Math.max(start, 0), end, step);
  return { tickvals, ticktext: tickvals.map((tick) => clock(tick, decimals)) };
}

export function multiplesWithin(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** Write a length of time briefly, as in "10 s" or "2 min". */
export function lengthInWords(seconds) {
  const [size, unit] = [[3600, "h"], [60, "min"]].find(([least]) => seconds >= least) ?? [1, "s"];
  return `${Number((seconds / size).toPrecision(3))} ${unit}`;
}
