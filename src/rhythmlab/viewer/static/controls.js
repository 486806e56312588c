// The toolbar, the keys and the mouse. Each only asks the viewer to go to another place.

import { endMeasuring, watchPointer } from "./calipers.js";
import { exactClock, lengthInWords, secondsOf } from "./clock.js";
import { onScrub } from "./overview.js";
import { GAINS, SPANS_S, USUAL_GAIN, USUAL_SPAN_S, linkTo, zoomed } from "./place.js";
import { MARGIN, areaPx } from "./rows.js";
import { strip } from "./strip.js";

const byId = (id) => document.getElementById(id);
const ARROW_SHARE = 0.2;
// A touchpad sends many small turns of the wheel for one gesture.
const ZOOM_PAUSE_MS = 150;

export function connectControls(viewer) {
  const actions = actionsOf(viewer);
  connectToolbar(viewer, actions);
  connectKeys(actions);
  connectMouse(viewer, actions);
}

function actionsOf(viewer) {
  const around = (span) => ({ start: viewer.place.start + (viewer.place.span - span) / 2, span });
  return {
    move: (share) => viewer.move({ start: viewer.place.start + share * viewer.place.span }),
    goTo: (start) => viewer.jump({ start }),
    goToEnd: () => viewer.jump({ start: viewer.duration }),
    zoom: (direction, share) => viewer.move(zoomed(viewer.place, direction, share)),
    setSpan: (span) => viewer.move(around(span)),
    showWhole: () => viewer.jump({ start: 0, span: viewer.duration }),
    changeGain: (steps) => {
      const gain = GAINS[GAINS.indexOf(viewer.place.gain ?? USUAL_GAIN) + steps];
      if (gain) viewer.move({ gain });
    },
    openRecord: (record) => record && viewer.jump({ record, start: 0, shade: null }),
    neighbour: (steps) => viewer.study.records[viewer.study.records.indexOf(viewer.place.record) + steps],
    toggleOverview: () => {
      byId("overview").toggleAttribute("hidden");
      viewer.redraw();
    },
    step: (direction) => viewer.findings.step(direction),
  };
}

function connectToolbar(viewer, actions) {
  const clicks = {
    back: () => actions.move(-1),
    forward: () => actions.move(1),
    "zoom-in": () => actions.zoom(-1),
    "zoom-out": () => actions.zoom(1),
    previous: () => actions.step(-1),
    next: () => actions.step(1),
    copy: () => copyLink(viewer.place),
    save: () => {
      const filename = `${viewer.place.record}-${exactClock(viewer.place.start)}`.replace(/[^\w.-]+/g, "_");
      Plotly.downloadImage(strip, { format: "svg", filename: viewer.isSimulated ? `simulated_${filename}` : filename });
    },
  };
  const changes = {
    study: (study) => viewer.openStudy(study),
    model: (model) => viewer.jump({ model }),
    record: actions.openRecord,
    span: (span) => actions.setSpan(Number(span)),
    gain: (gain) => viewer.move({ gain: Number(gain) || null }),
  };
  for (const [id, act] of Object.entries(clicks)) byId(id).addEventListener("click", act);
  for (const [id, act] of Object.entries(changes)) byId(id).addEventListener("change", () => act(byId(id).value));
  // The keys belong to the ECG again once a choice is made.
  for (const select of document.querySelectorAll("select")) select.addEventListener("change", () => select.blur());

  const time = byId("time");
  time.addEventListener("focus", () => time.select());
  time.addEventListener("change", () => {
    const seconds = secondsOf(time.value);
    time.setCustomValidity(seconds === null ? "Write a time as h:mm:ss, or in seconds." : "");
    if (!time.reportValidity()) return;
    time.blur();
    actions.goTo(seconds);
  });
}

async function copyLink(place) {
  await navigator.clipboard.writeText(new URL(linkTo(place), location).href);
  byId("copy").textContent = "Copied";
  setTimeout(() => (byId("copy").textContent = "Copy link"), 1000);
}

function connectKeys(actions) {
  const keys = {
    arrowleft: (event) => actions.move(event.shiftKey ? -1 : -ARROW_SHARE),
    arrowright: (event) => actions.move(event.shiftKey ? 1 : ARROW_SHARE),
    pageup: () => actions.move(-1),
    pagedown: () => actions.move(1),
    home: () => actions.goTo(0),
    end: actions.goToEnd,
    "+": () => actions.zoom(-1),
    "=": () => actions.zoom(-1),
    "-": () => actions.zoom(1),
    0: () => actions.setSpan(USUAL_SPAN_S),
    w: actions.showWhole,
    arrowup: () => actions.changeGain(1),
    arrowdown: () => actions.changeGain(-1),
    n: () => actions.step(1),
    p: () => actions.step(-1),
    "[": () => actions.openRecord(actions.neighbour(-1)),
    "]": () => actions.openRecord(actions.neighbour(1)),
    o: actions.toggleOverview,
    g: () => byId("time").focus(),
    "?": () => byId("keys").togglePopover(),
  };
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") endMeasuring();
    const act = keys[event.key.toLowerCase()];
    if (!act || event.target.matches("select, #time") || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act(event);
  });
}

function connectMouse(viewer, actions) {
  watchPointer(strip);
  onScrub((share) => viewer.move({ start: share * viewer.duration - viewer.place.span / 2 }));
  let zoomedAtMs = 0;
  const onWheel = (event) => {
    const { left, width } = strip.getBoundingClientRect();
    const isSideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (!(event.ctrlKey || event.shiftKey || isSideways)) return;
    event.preventDefault();
    if (!event.ctrlKey) {
      actions.move((isSideways ? event.deltaX : event.deltaY) / areaPx(width));
    } else if (event.timeStamp - zoomedAtMs > ZOOM_PAUSE_MS) {
      zoomedAtMs = event.timeStamp;
      actions.zoom(Math.sign(event.deltaY), (event.clientX - left - MARGIN.l) / areaPx(width));
    }
  };
  strip.addEventListener("wheel", onWheel, { passive: false, capture: true });
}

/** Make the toolbar say where the viewer is. */
export function showPlace({ place, studies, study }) {
  const named = (names) => names.map((name) => [name, name]);
  offer("study", named(studies.map((each) => each.name)), place.study);
  offer("model", named(study?.models ?? []), place.model);
  offer("record", named(study?.records ?? []), place.record);
  for (const id of ["study", "model"]) byId(id).parentElement.hidden = byId(id).length < 2;
  const spans = [...new Set([...SPANS_S, place.span])].sort((one, other) => one - other);
  offer("span", spans.map((span) => [lengthInWords(span), span]), place.span);
  offer("gain", [["Fit", ""], ...GAINS.map((gain) => [`${gain} mm/mV`, gain])], place.gain ?? "");
  if (document.activeElement !== byId("time")) {
    byId("time").value = exactClock(place.start);
    byId("time").setCustomValidity("");
  }
  document.title = `${place.record} · rhythmlab`;
}

function offer(id, choices, chosen) {
  const select = byId(id);
  const isSame = choices.length === select.length && choices.every(([, value], i) => select[i].value === String(value));
  if (!isSame) select.replaceChildren(...choices.map(([text, value]) => new Option(text, value)));
  select.value = chosen;
}
