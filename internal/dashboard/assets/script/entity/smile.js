// Draws the smile of each expiry: quotes with their bid and ask, and every model fitted to them.

const EXPIRIES_AT_FIRST = 6;

function smileCard(fits) {
  const quotes = quotesOf(fits, ["call", "put"]);
  const expiries = sortedBy(groupBy(quotes, (q) => [q.fit.date, q.member, q.unit, q.years]), ([first]) => first.years);
  const options = [["some", `${EXPIRIES_AT_FIRST} expiries`], ["all", `All ${expiries.length}`]];
  const [extent, controls] = chooser("Expiries", expiries.length > EXPIRIES_AT_FIRST ? options : []);
  const shown = extent === "some" ? spreadOut(expiries, EXPIRIES_AT_FIRST) : expiries;
  const dates = distinct(quotes.map((quote) => quote.fit.date));
  const panels = shown.map((some) => smilePanel(some, dates.length > 1));
  return card("Smile by expiry", { note: `Quotes of ${dates.join(", ")}`, controls, wide: true },
    legend(panels.flatMap((panel) => panel.layers)),
    panels.length > 0 && el("div.panels", panels.map(chart)),
  );
}

/** Picks so many items at even steps, the first and the last among them. */
const spreadOut = (items, count) => Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);

function smilePanel(quotes, dated) {
  const [{ fit, member, expiry, years, forward, unit }] = quotes;
  return {
    title: joinWords(member, expiry ?? formatYears(years)),
    note: joinWords(dated && `on ${fit.date}`, expiry && (years < 1 ? plural(Math.round(365 * years), "day") : formatYears(years))),
    size: "short",
    x: { label: "Strike", format: (strike) => `Strike ${formatNumber(strike, 7)}` },
    y: { label: UNITS[unit].label, format: UNITS[unit].value },
    guide: forward && { x: forward, label: "forward" },
    layers: quoteLayers(quotes, "strike"),
  };
}
