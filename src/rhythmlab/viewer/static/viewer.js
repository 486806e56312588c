// Where the viewer is, and keeping the page and its link in step with that.

import { endMeasuring } from "./calipers.js";
import { showPlace } from "./controls.js";
import { FindingList } from "./findings.js";
import { askOverview, drawOverview, moveCursor } from "./overview.js";
import { linkTo, placeOf, showing, within } from "./place.js";
import { ask } from "./server.js";
import { askStrip, drawStrip, strip } from "./strip.js";

// How often the overview is drawn again while a long record is being read.
const POLL_MS = 2000;
const keyOf = (...parts) => JSON.stringify(parts);

export class Viewer {
  findings = new FindingList((finding) => this.jump(showing(finding, this.place.span)));
  place = placeOf("");
  #whole = null;
  // What each part of the page was last drawn for. A part is drawn again when its key differs.
  #drawn = {};
  #isDrawing = false;
  #isDue = false;
  #wantsFirstFinding = false;
  #isListening = false;
  #poll;

  constructor(studies) {
    this.studies = studies;
  }

  get study() {
    return this.studies.find((study) => study.name === this.place.study);
  }

  get duration() {
    return this.#whole?.duration_s ?? 0;
  }

  get isSimulated() {
    return this.#whole?.simulated ?? false;
  }

  /** Go where a link says. One that names no record leads to the first finding. */
  follow(link) {
    const place = placeOf(link);
    const name = place.study ?? this.studies[0].name;
    const study = this.studies.find((each) => each.name === name);
    this.#wantsFirstFinding = !place.record && !link.includes("t=");
    const model = place.model ?? study?.models[0] ?? null;
    const record = place.record ?? study?.records[0] ?? null;
    this.move({ ...place, study: name, model, record });
  }

  /** Stay at the same moment if the other study has this record too. */
  openStudy(name) {
    const study = this.studies.find((each) => each.name === name);
    const model = study.models[0] ?? null;
    const stays = study.records.includes(this.place.record);
    this.#wantsFirstFinding = !stays;
    this.jump({ study: name, model, ...(stays ? {} : { record: study.records[0], start: 0, shade: null }) });
  }

  /** Move, and let the browser's Back button undo it. */
  jump(changes) {
    history.pushState(null, "", location.hash);
    this.move(changes);
  }

  move(changes) {
    this.place = { ...this.place, ...changes };
    if (this.#drawn.record === this.#recordKey) this.place = within(this.place, this.duration);
    this.#drawSoon();
  }

  redraw() {
    this.#drawn.overview = this.#drawn.strip = null;
    this.#drawSoon();
  }

  get #recordKey() {
    return keyOf(this.place.study, this.place.record);
  }

  /** Moves that come in during a drawing are taken together, so a held key builds no queue. */
  async #drawSoon() {
    this.#isDue = true;
    if (this.#isDrawing) return;
    this.#isDrawing = true;
    document.body.ariaBusy = "true";
    while (this.#isDue) {
      this.#isDue = false;
      await this.#draw().catch((error) => this.#fail(error));
    }
    this.#isDrawing = false;
    document.body.ariaBusy = "false";
  }

  async #draw() {
    showPlace(this);
    await this.#fillList();
    await this.#drawOverview();
    if (this.#drawn.record !== this.#recordKey) return; // Another record is wanted by now.
    const place = (this.place = within(this.place, this.duration));
    showPlace(this);
    moveCursor(place, this.duration);
    this.findings.follow(place);
    showLink(place);
    await this.#drawStrip(place);
  }

  async #fillList() {
    const { study, model, record } = this.place;
    const key = keyOf(study, model ?? record);
    if (this.#drawn.list !== key) {
      this.findings.fill(await ask("findings", { study, model, record }), this.place);
      this.#drawn.list = key;
    }
    if (this.#wantsFirstFinding && model && this.findings.first) {
      this.place = { ...this.place, ...showing(this.findings.first, this.place.span) };
    }
    this.#wantsFirstFinding = false;
  }

  async #drawOverview() {
    const [record, key] = [this.#recordKey, keyOf(this.#recordKey, this.place.model)];
    if (this.#drawn.overview === key) return;
    const whole = (this.#whole = await askOverview(this.place));
    showWarnings([...this.study.warnings, ...whole.warnings]);
    document.getElementById("simulated").hidden = !whole.simulated;
    document.getElementById("ecg").style.visibility = "visible";
    await drawOverview(whole);
    Object.assign(this.#drawn, { record, overview: key });
    clearTimeout(this.#poll);
    if (!whole.is_read) {
      this.#poll = setTimeout(() => {
        this.#drawn.overview = null;
        this.#drawSoon();
      }, POLL_MS);
    }
  }

  async #drawStrip(place) {
    const key = linkTo(place);
    if (this.#drawn.strip === key) return;
    const stretch = await askStrip(place);
    endMeasuring();
    await drawStrip(place, stretch);
    this.#drawn.strip = stretch.is_whole ? key : null;
    if (this.#isListening) return;
    this.#isListening = true;
    strip.on("plotly_relayout", (change) => {
      if (!("xaxis.range[0]" in change)) return;
      this.#drawn.strip = null; // A drag past the record's end must spring back.
      this.move({ start: change["xaxis.range[0]"] });
    });
  }

  /** The last ECG must not stay in view under another record's name. */
  #fail(error) {
    this.#drawn.record = this.#drawn.overview = this.#drawn.strip = null;
    document.getElementById("ecg").style.visibility = "hidden";
    showWarnings([error.message, ...(this.study?.warnings ?? [])]);
    this.findings.follow(this.place);
  }
}

function showLink(place) {
  try {
    history.replaceState(null, "", linkTo(place));
  } catch {
    // Safari refuses more than ten a second, as in a long drag. The next move makes up for it.
  }
}

export function showWarnings(texts) {
  const items = texts.map((textContent) => Object.assign(document.createElement("li"), { textContent }));
  document.getElementById("warnings").replaceChildren(...items);
}
