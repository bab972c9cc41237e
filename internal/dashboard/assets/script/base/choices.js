// Remembers what the reader chose on a page, so that redrawing the page keeps it.

const choices = new Map();

function choose(key, value) {
  choices.set(key, value);
  redraw();
}

/** Returns the chosen value of some [value, label] options, and the buttons that choose it, if there is a choice. */
function chooser(key, options, fallback = options[0]?.[0]) {
  const value = options.some(([option]) => option === choices.get(key)) ? choices.get(key) : fallback;
  const button = ([option, label]) =>
    el("button", { "aria-pressed": option === value, "data-key": `${key}:${option}`, onclick: () => choose(key, option) }, label);
  return [value, options.length > 1 && el("div.segments", { role: "group", "aria-label": key }, options.map(button))];
}

/** Is like chooser, for many options whose values are text. */
function menu(key, options) {
  const [value] = chooser(key, options);
  const option = ([option, label]) => el("option", { value: option, selected: option === value ? "" : null }, label);
  const onchange = (event) => choose(key, event.target.value);
  return [value, options.length > 1 && el("select", { "aria-label": key, "data-key": key, onchange }, options.map(option))];
}

const SCALES = [["log", "Log"], ["linear", "Linear"]];

/** Replaces an element's content. The keyboard's focus stays on the control with the same data-key. */
function replaceKeepingFocus(parent, ...content) {
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...content.flat().filter(Boolean));
  [...parent.querySelectorAll("[data-key]")].find((control) => control.dataset.key === key)?.focus({ preventScroll: true });
}
