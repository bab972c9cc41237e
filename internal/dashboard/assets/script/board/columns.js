// Defines the board's columns. Each has a cell to show and a key to sort by; an unknown key always sorts last.

const STATUSES = ["ok", "suspect", "failed"];

const entityLink = (name) => `#${new URLSearchParams({ entity: name })}`;

const ageOf = (row) => referenceTime() - secondsOf(row.quoted_at);

function pdColumn(measure, years) {
  const key = (row) => row.pds?.find((p) => p.measure === measure && p.horizon_years === years)?.pd;
  return { label: `PD ${years}y`, note: MEASURES[measure], numeric: true, key, cell: (row) => formatPD(key(row)) };
}

const BOARD_COLUMNS = [
  {
    label: "Entity", key: (row) => row.entity,
    cell: (row) => [
      el("a", { href: entityLink(row.entity), "data-key": joinWords(row.entity, row.curve, row.calibration) }, row.entity),
      small(joinWords(row.curve, row.members?.join(", "))),
    ],
  },
  {
    label: "Calibration", key: (row) => row.calibration,
    cell: (row) => [row.calibration, !row.calibration.startsWith(row.model) && small(row.model)],
  },
  { label: "Status", key: (row) => -STATUSES.indexOf(row.status), cell: (row) => badge(row.status) },
  { label: "Date", numeric: true, key: (row) => row.date, cell: (row) => row.date },
  {
    label: "Age", note: "of quotes", numeric: true, key: (row) => -secondsOf(row.quoted_at),
    cell: (row) => el("time", { datetime: row.quoted_at, title: formatTime(secondsOf(row.quoted_at)) }, formatAge(ageOf(row))),
  },
  // Errors in different units do not compare, so they sort by unit first.
  {
    label: "Error", note: "RMSE", numeric: true, group: (row) => row.rmse_unit, key: (row) => row.rmse,
    cell: (row) => formatError(row.rmse, row.rmse_unit),
  },
  pdColumn("risk_neutral", 1), pdColumn("risk_neutral", 5), pdColumn("physical", 1), pdColumn("physical", 5),
];

const compareText = new Intl.Collator("en", { numeric: true }).compare;

function compareRows(column, direction) {
  return (first, second) => {
    const [a, b] = [column.key(first), column.key(second)];
    if (a == null || b == null) return (a == null) - (b == null);
    const byGroup = column.group ? compareText(column.group(first), column.group(second)) : 0;
    return byGroup || direction * (typeof a === "string" ? compareText(a, b) : a - b);
  };
}

/** Brings the ages on the page up to date. */
function refreshAges() {
  for (const time of document.querySelectorAll("time")) time.textContent = formatAge(ageOf({ quoted_at: time.dateTime }));
}
