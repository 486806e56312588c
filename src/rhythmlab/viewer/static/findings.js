// The list of errors or findings: filtered, ordered, and stepped through.

import { clock } from "./clock.js";
import { COLOURS } from "./traces.js";

const [list, title, kind, order, thisRecord, position] = [
  "findings", "findings-title", "kind", "order", "this-record", "position",
].map((id) => document.getElementById(id));
// Only so many are in the page at once. Scrolling to either end adds more.
const ROWS_AT_ONCE = 100;
const SAME_S = 0.002;

export class FindingList {
  #all = [];
  #listed = [];
  #first = 0;
  #current = -1;
  #place = {};
  #hasSeveralRecords = false;
  #show;

  /** `show` is called with a finding that the user has chosen. */
  constructor(show) {
    this.#show = show;
    for (const control of [kind, order, thisRecord]) control.addEventListener("change", () => this.#filter());
    list.addEventListener("scroll", () => {
      if (list.scrollTop + 2 * list.clientHeight > list.scrollHeight) this.#addRows();
      if (list.scrollTop < list.clientHeight && this.#first > 0) this.#addEarlierRows();
    });
  }

  get first() {
    return this.#listed[0];
  }

  fill(answer, place) {
    this.#all = answer.findings;
    this.#place = place;
    this.#hasSeveralRecords = this.#all.some((finding) => finding.record !== place.record);
    const counts = new Map();
    for (const finding of this.#all) counts.set(finding.kind, (counts.get(finding.kind) ?? 0) + 1);
    const kinds = [...counts].sort().map(([name, count]) => new Option(`${name} (${count})`, name));
    const chosen = counts.has(kind.value) ? kind.value : "";
    kind.replaceChildren(new Option("All kinds", ""), ...kinds);
    kind.value = chosen;
    if (title.textContent !== answer.title) order.value = answer.worst_first ? "weight" : "time";
    order.options[1].text = answer.worst_first ? "Worst first" : "Longest first";
    title.textContent = answer.title;
    thisRecord.parentElement.hidden = !this.#hasSeveralRecords;
    this.#filter();
  }

  /** Mark the finding that is shaded at `place`, if it is listed. */
  follow(place) {
    const isOtherRecord = place.record !== this.#place.record;
    this.#place = place;
    if (isOtherRecord && thisRecord.checked) this.#filter();
    else if (!this.#isShaded(this.#listed[this.#current])) this.#mark(this.#shadedIndex());
  }

  /** Go on from the marked finding. With none marked, a list by time goes on from the view. */
  step(direction) {
    let index = this.#current + direction;
    if (this.#current < 0) {
      const { record, start } = this.#place;
      const ahead = this.#listed.findIndex((each) => each.record === record && each.start_s >= start);
      const behind = this.#listed.findLastIndex((each) => each.record === record && each.start_s < start);
      const near = direction > 0 ? (ahead < 0 ? behind + 1 : ahead) : (behind < 0 ? ahead - 1 : behind);
      index = order.value === "time" ? near : 0;
    }
    if (this.#listed[index]) this.#choose(index);
  }

  #choose(index) {
    this.#mark(index);
    this.#show(this.#listed[index]);
  }

  #filter() {
    const isOwn = (finding) => !thisRecord.checked || finding.record === this.#place.record;
    this.#listed = this.#all.filter((finding) => isOwn(finding) && (!kind.value || finding.kind === kind.value));
    if (order.value === "weight") this.#listed.sort((one, other) => other.weight - one.weight);
    this.#restartRows(0);
    this.#mark(this.#shadedIndex());
  }

  #isShaded(finding) {
    const { record, shade } = this.#place;
    if (!finding || !shade || finding.record !== record) return false;
    return Math.abs(finding.start_s - shade[0]) < SAME_S && Math.abs(finding.end_s - shade[1]) < SAME_S;
  }

  #shadedIndex() {
    return this.#listed.findIndex((finding) => this.#isShaded(finding));
  }

  #mark(index) {
    this.#current = index;
    const count = this.#listed.length.toLocaleString("en");
    position.value = index < 0 ? `${count} listed` : `${(index + 1).toLocaleString("en")} of ${count}`;
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    if (index < 0) return;
    if (!list.children[index - this.#first]) this.#restartRows(Math.max(0, index - ROWS_AT_ONCE / 2));
    const row = list.children[index - this.#first].firstChild;
    row.setAttribute("aria-current", "true");
    row.scrollIntoView({ block: "nearest" });
  }

  #restartRows(first) {
    this.#first = first;
    list.replaceChildren();
    this.#addRows();
  }

  #addRows() {
    const from = this.#first + list.children.length;
    list.append(...this.#listed.slice(from, from + ROWS_AT_ONCE).map((each, i) => this.#row(each, from + i)));
  }

  #addEarlierRows() {
    const [from, below] = [Math.max(0, this.#first - ROWS_AT_ONCE), list.scrollHeight - list.scrollTop];
    list.prepend(...this.#listed.slice(from, this.#first).map((each, i) => this.#row(each, from + i)));
    this.#first = from;
    list.scrollTop = list.scrollHeight - below;
  }

  #row(finding, index) {
    const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
    const where = `${this.#hasSeveralRecords ? finding.record : ""} ${clock(finding.start_s)}`;
    const button = element("button", "");
    button.append(element("b", finding.kind), element("span", where), element("small", finding.text));
    button.style.borderLeftColor = COLOURS[finding.tone];
    button.addEventListener("click", () => this.#choose(index));
    const item = element("li", "");
    item.append(button);
    return item;
  }
}
