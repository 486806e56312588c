// Asking the viewer's server. `viewer/answers.py` says what it answers.

export async function ask(what, fields = {}) {
  const given = Object.entries(fields).filter(([, value]) => value !== null);
  const response = await fetch(`api/${what}?${new URLSearchParams(given)}`).catch(() => {
    throw new Error("The viewer has stopped. Run `rhythmlab view` again, and reload this page.");
  });
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(answer.error ?? "The viewer failed. Its terminal says why.");
  return answer;
}

/** Ask for the part of a record in `range`, or with no range for all of it. */
export async function askStretch({ study, model, record }, bins, range = [null, null]) {
  const [start_s, end_s] = range;
  const stretch = await ask("stretch", { study, model, record, start_s, end_s, bins });
  for (const lead of stretch.leads) {
    const bytes = Uint8Array.from(atob(lead.float32), (character) => character.charCodeAt(0));
    lead.values = new Float32Array(bytes.buffer);
  }
  return stretch;
}
