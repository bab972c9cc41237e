// Draws the smile of each expiry: quotes with their bid and ask, and every model fitted to them.

const EXPIRIES_AT_FIRST = 6;

function smileCard(fits) {
  const quotes = quotesOf(fits, ["call", "put"]);
  if (quotes.length === 0) return null;
  const dates = distinct(quotes.map((quote) => quote.fit.date));
  const [view, viewButtons] = chooser("View of the smile", [["smile", "Smile"], ["errors", "Errors"]]);
  const expiries = sortedBy(groupBy(quotes, (q) => [q.fit.date, q.member, q.unit, q.years]), ([first]) => first.years)
    .map((some) => ({ quotes: some, ...expiryHeading(some[0], dates.length > 1) }));
  const [shown, expiryMenu] = chooseExpiries(expiries);
  const panels = shown.map((expiry) => ({ ...smilePanel(expiry, view), size: shown.length > 2 ? "short" : "tall" }));
  return card("Smile by expiry", { note: `Quotes of ${dates.join(", ")}`, controls: [viewButtons, expiryMenu], wide: true },
    legend(panels.flatMap((panel) => panel.layers)), el("div.panels", panels.map(chart)));
}

function expiryHeading({ fit, member, expiry, years }, dated) {
  // The fraction of a day tells a morning's expiry from an evening's.
  const term = years < 1 ? `${formatFixed(365 * years, 1)} days` : formatYears(years);
  return { title: joinWords(member, expiry ?? formatYears(years)), note: joinWords(dated && `on ${fit.date}`, expiry && term) };
}

function chooseExpiries(expiries) {
  const groups = [[`All ${plural(expiries.length, "expiry", "expiries")}`, expiries]];
  if (expiries.length > EXPIRIES_AT_FIRST) groups.unshift([`${EXPIRIES_AT_FIRST} of ${expiries.length} expiries`, spreadOut(expiries)]);
  const sets = new Map([...groups, ...groupBy(expiries, (e) => e.title).map((some) => [some[0].title, some])]);
  const [name, control] = menu("Expiries", [...sets.keys()].map((name) => [name, name]));
  return [sets.get(name), expiries.length > 1 && control];
}

/** Picks expiries at even steps, the first and the last among them. */
const spreadOut = (expiries) =>
  Array.from({ length: EXPIRIES_AT_FIRST }, (_, i) => expiries[Math.round((i * (expiries.length - 1)) / (EXPIRIES_AT_FIRST - 1))]);

/** Measures a quote from its own mid, where a bid and ask that are too tight to see on the smile can be seen. */
function lessMid(quote) {
  const less = (value) => (value == null ? null : value - quote.market);
  return { ...quote, market: 0, model: less(quote.model), bid: less(quote.bid), ask: less(quote.ask) };
}

function smilePanel({ title, note, quotes }, view) {
  const [{ forward, unit }] = quotes;
  const { label, value: format } = UNITS[unit];
  return {
    title, note,
    x: { label: "Strike", format: (strike) => `Strike ${formatNumber(strike, 7)}` },
    y: { label: view === "errors" ? `${label} less the quoted mid` : label, format },
    guide: forward && { x: forward, label: "forward" },
    layers: quoteLayers(view === "errors" ? quotes.map(lessMid) : quotes, "strike"),
  };
}
