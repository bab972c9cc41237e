// Writes numbers and times. Whatever is unknown is written as nothing.

const SECONDS_PER_DAY = 86400;

const unlessUnknown = (write) => (value, ...rest) => (value == null ? "" : write(value, ...rest));

const formatCount = unlessUnknown((value) => value.toLocaleString("en-US"));

/** Keeps so many significant digits, and no zeros after them. */
const formatNumber = unlessUnknown((value, digits = 4) => {
  const size = Math.abs(value);
  if (size >= 1e6 && size < 1e15) {
    return value.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: digits });
  }
  if (size >= 1e15 || (size > 0 && size < 0.99e-4)) return Number(value.toPrecision(Math.min(digits, 2))).toExponential();
  return size >= 1e4 ? formatCount(Math.round(value)) : String(Number(value.toPrecision(digits)));
});

const formatFixed = unlessUnknown((value, decimals) =>
  value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }));

const formatPercent = unlessUnknown((fraction) => `${formatNumber(100 * fraction)}%`);

const formatPD = unlessUnknown((pd) => `${pd >= 1e-3 ? formatFixed(100 * pd, 2) : formatNumber(100 * pd, 2)}%`);

const formatYears = (years) => `${formatNumber(years, 3)}y`;

/** How to write a quote in each unit, and an error in that unit. */
const UNITS = {
  vol: { label: "Implied volatility", value: formatPercent, error: (e) => `${formatFixed(100 * e, 2)} vol pts` },
  bp: { label: "bp", value: (v) => `${formatNumber(v)} bp`, error: (e) => `${formatFixed(e, 2)} bp` },
  price: { label: "Price", value: formatNumber, error: (e) => `${formatNumber(e, 3)} in price` },
  probability: { label: "Probability", value: formatPercent, error: (e) => `${formatNumber(100 * e, 3)} % pts` },
};

const formatError = unlessUnknown((error, unit) => UNITS[unit].error(error));

const MEASURES = { risk_neutral: "risk-neutral", physical: "physical" };

const formatDate = (seconds) => new Date(1000 * seconds).toISOString().slice(0, 10);

const formatTime = (seconds) => `${new Date(1000 * seconds).toISOString().slice(0, 19).replace("T", " ")} UTC`;

const secondsOf = (text) => Date.parse(text) / 1000;

function formatAge(seconds) {
  const units = [[365.25 * SECONDS_PER_DAY, "y", 1], [SECONDS_PER_DAY, "d", 0], [3600, "h", 0], [60, "min", 0]];
  const [size, name, decimals] = units.find(([size]) => seconds >= 2 * size) ?? [1, "s", 0];
  return `${formatFixed(Math.max(seconds, 0) / size, decimals)} ${name}`;
}

const plural = (count, noun, nouns = `${noun}s`) => `${formatCount(count)} ${count === 1 ? noun : nouns}`;

const joinWords = (...parts) => parts.filter(Boolean).join(" · ");

const describePin = (pin) => `Pricers are pinned to run ${pin.run_id.slice(0, 8)} by ${joinWords(pin.operator, pin.reason)}`;
