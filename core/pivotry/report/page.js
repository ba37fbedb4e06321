"use strict";
// Searching, sorting and paging for each table. Cells are only ever set as text.

const byName = new Intl.Collator(undefined, { numeric: true }).compare;

function asNumber(text) {
  return text === "" ? -Infinity : Number(text.replace("inf", "Infinity"));
}

// Padded on the right, so that set flush right the numbers have their units under each other.
function alignPoints(numbers) {
  const tails = numbers.map((text) => text.replace(/^[-\dinf]*/, "").length);
  const longest = Math.max(0, ...tails);
  return numbers.map((text, k) => text + " ".repeat(longest - tails[k]));
}

function activate(listing) {
  const { words, numbers, notable, screen } = JSON.parse(listing.querySelector("script").textContent);
  const search = listing.querySelector("input[type=search]");
  const onlyNotable = listing.querySelector("input[type=checkbox]");
  const headings = [...listing.querySelectorAll("th")];
  const [status, previous, next] = listing.querySelector(".pager").children;
  const isNotable = new Set(notable);
  const all = words[0].map((_, line) => line);
  const texts = all.map((line) => words.map((cells) => cells[line]).join("\n").toLowerCase());
  let order = all;
  let found = all;
  let first = 0;

  function draw() {
    const lines = found.slice(first, first + screen);
    const pick = (cells) => lines.map((line) => cells[line]);
    const columns = [...words.map(pick), ...numbers.map(pick).map(alignPoints)];
    const body = listing.querySelector("tbody");
    body.replaceChildren();
    lines.forEach((_, k) => {
      const row = body.insertRow();
      columns.forEach((cells, j) => {
        const cell = row.insertCell();
        cell.textContent = cells[k];
        if (j >= words.length) cell.className = "number";
      });
    });
    const [from, to, total] = [first + 1, first + lines.length, found.length].map((n) => n.toLocaleString("en"));
    status.textContent = lines.length ? `${from} to ${to} of ${total}` : "There are none.";
    previous.hidden = next.hidden = found.length <= screen;
    previous.disabled = first === 0;
    next.disabled = first + screen >= found.length;
  }

  function filter() {
    const wanted = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const any = !onlyNotable?.checked;
    found = order.filter(
      (line) => (any || isNotable.has(line)) && wanted.every((word) => texts[line].includes(word)),
    );
    first = 0;
    draw();
  }

  // Names sort upwards first and numbers downwards. A third click brings back the model's order.
  function sort(j) {
    const isWord = j < words.length;
    const cycle = isWord ? ["ascending", "descending"] : ["descending", "ascending"];
    const direction = cycle[cycle.indexOf(headings[j].getAttribute("aria-sort")) + 1];
    headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    order = all;
    if (direction) {
      headings[j].setAttribute("aria-sort", direction);
      const sign = direction === "ascending" ? 1 : -1;
      const keys = isWord ? words[j] : numbers[j - words.length].map(asNumber);
      const compare = isWord ? byName : (a, b) => (a > b) - (a < b);
      order = [...all].sort((a, b) => sign * compare(keys[a], keys[b]));
    }
    filter();
  }

  function turn(screens) {
    first += screens * screen;
    draw();
  }

  search.addEventListener("input", filter);
  onlyNotable?.addEventListener("change", filter);
  headings.forEach((heading, j) => heading.addEventListener("click", () => sort(j)));
  previous.addEventListener("click", () => turn(-1));
  next.addEventListener("click", () => turn(1));
  listing.querySelector(".controls").hidden = false;
  filter();
}

document.querySelectorAll(".listing").forEach(activate);
