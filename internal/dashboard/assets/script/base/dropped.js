// Shows dropped records by reason, on the board and on an entity's page.

/** Each of the tallies is {stage, counts}. */
function droppedCard(title, note, tallies) {
  const rows = tallies.flatMap(({ stage, counts }) => sortedBy(counts ?? [], (c) => -c.count).map((c) => ({ stage, ...c })));
  const most = Math.max(...rows.map((row) => row.count));
  const columns = [
    { label: "Dropped by", cell: (row) => row.stage },
    { label: "Reason", cell: (row) => el("code", row.reason) },
    { label: "Records", numeric: true, cell: (row) => formatCount(row.count) },
    { label: "", cell: (row) => bar(row.count / most) },
    { label: "Examples", cell: (row) => examples(row.examples) },
  ];
  return card(title, { note, wide: true }, rows.length > 0 && table(columns, rows));
}

function bar(share) {
  const fill = el("span");
  fill.style.width = `${100 * share}%`;
  return el("span.bar", fill);
}

function examples(rejects) {
  const place = (reject) => (reject.line ? `${reject.source}:${reject.line}` : reject.source);
  const line = (reject) => el("li", joinWords(reject.entity, reject.date, reject.detail), small(place(reject)));
  return el("details.examples", el("summary", rejects[0].detail || place(rejects[0])), el("ul", rejects.map(line)));
}
