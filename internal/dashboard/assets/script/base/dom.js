// Builds elements. Every string becomes a text node or an attribute's value, so data is never parsed as HTML.

/** el("td.number", {title: "…"}, child, …) makes an element. Attributes named on… are listeners. */
function el(selector, ...content) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.classList.add(...classes);
  const attributes = content[0]?.constructor === Object ? content.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null) element.setAttribute(name, value);
  }
  for (const child of content.flat(Infinity)) {
    if (child) element.append(child);
  }
  return element;
}

/** A column is {label, note, numeric, cell(row)}. One that is blank in every row is left out. */
function table(columns, rows) {
  const cells = rows.map((row) => columns.map((column) => column.cell(row)));
  const used = columns.map((_, i) => i).filter((i) => cells.some((row) => row[i]));
  const kind = (i) => (columns[i].numeric ? ".number" : "");
  const heading = (i) => el(`th${kind(i)}`, { scope: "col" }, columns[i].label, small(columns[i].note));
  const cell = (row, i) => el(`td${kind(i)}`, { "data-label": joinWords(columns[i].label, columns[i].note) }, row[i]);
  return scroller(
    el("table",
      el("thead", el("tr", used.map(heading))),
      el("tbody", cells.map((row) => el("tr", used.map((i) => cell(row, i))))),
    ),
  );
}

const scroller = (content) => el("div.scroller", content);

const small = (text) => text && el("small", text);

const badge = (status) => el(`span.badge.${status}`, status);

/** A titled card, or nothing if it has no content. */
function card(title, { note, controls, wide }, ...content) {
  if (!content.flat(Infinity).some(Boolean)) return null;
  return el(`section.card${wide ? ".wide" : ""}`,
    el("header", el("div", el("h2", title), note && el("p.note", note)), controls && el("div.controls", controls)),
    content,
  );
}

/** Groups items by a key made of several values, in order of first appearance. */
function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

const distinct = (items) => [...new Set(items)];

const sortedBy = (items, numberOf) => [...items].sort((a, b) => numberOf(a) - numberOf(b));
