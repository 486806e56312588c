for (const figure of document.querySelectorAll(".searchable")) {
  const body = figure.querySelector("tbody");
  const input = figure.querySelector("input");
  const headings = [...figure.querySelectorAll("thead tr:last-child th")];
  const rows = [...body.rows].map((row) => {
    const cells = [...row.cells].map((cell) => cell.textContent);
    const text = cells.join(" ").toLowerCase();
    return { row, cells, text, words: new Set(text.split(/[\s+]+/)) };
  });
  const known = new Set(rows.flatMap((each) => [...each.words]));

  // A whole word matches only itself, or the feature M would match MAV and MEA too.
  const has = (each, word) => (known.has(word) ? each.words.has(word) : each.text.includes(word));
  const fits = (each, term) => (term[0] === "-" ? !has(each, term.slice(1)) : has(each, term));

  const show = () => {
    const terms = input.value.toLowerCase().split(/[\s+]+/).filter((term) => term && term !== "-");
    const kept = rows.filter((each) => terms.every((term) => fits(each, term)));
    body.replaceChildren(...kept.map((each) => each.row));
    figure.querySelector("output").value = `${kept.length} of ${rows.length} rows. Click a heading to sort.`;
  };

  headings.forEach((heading, column) => {
    const numeric = heading.classList.contains("n");
    const sort = () => {
      const was = heading.getAttribute("aria-sort");
      const sign = (was ? was === "ascending" : numeric) ? -1 : 1;
      headings.forEach((each) => each.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      rows.sort((one, other) => {
        const [a, b] = [one.cells[column], other.cells[column]];
        if (!numeric) return sign * a.localeCompare(b);
        const [x, y] = [parseFloat(a), parseFloat(b)];
        return isNaN(x) - isNaN(y) || sign * (x - y) || 0;
      });
      show();
    };
    heading.tabIndex = 0;
    heading.addEventListener("click", sort);
    heading.addEventListener("keydown", (event) => event.key === "Enter" && sort());
  });
  input.addEventListener("input", show);
  show();
}
