// Draws the board: counts by status, and the last attempt of every calibration.

const ROWS_AT_FIRST = 200;

/** How the board is sorted and narrowed. It lasts through visits to entities. */
const boardView = { column: BOARD_COLUMNS.find((c) => c.label === "Status"), direction: 1, status: null, showAll: false };

/** The box outlives redrawing, so that a refresh does not disturb typing. */
const searchBox = el("input", {
  type: "search", placeholder: "Search entity, model or reason (/)", "aria-label": "Search", "data-key": "search", oninput: () => redraw(),
});

function changeBoard(changes) {
  Object.assign(boardView, changes);
  redraw();
}

function drawBoard(main, board) {
  const dropped = droppedCard("Dropped when read", "Whole files, and records of no entity on the board", [{ counts: board.dropped }]);
  if (board.rows.length === 0) return replaceKeepingFocus(main, emptyBoard(), dropped);
  if (!searchBox.isConnected) {
    main.replaceChildren(el("h1.unseen", { tabindex: -1 }, "Calibrations"), el("div.tiles"),
      el("section.card.board", el("header", searchBox, el("p.note", { role: "status" })), el("div.rows.stacks")), el("div.rest"));
  }
  const rows = visibleRows(board.rows);
  const entities = plural(distinct(rows.map((row) => row.entity)).length, "entity", "entities");
  main.querySelector("[role=status]").textContent = `${plural(rows.length, "calibration")} of ${entities}`;
  replaceKeepingFocus(main.querySelector(".tiles"), [null, ...STATUSES].map((status) => statusTile(board.rows, status)));
  replaceKeepingFocus(main.querySelector(".rows"), boardTable(rows));
  replaceKeepingFocus(main.querySelector(".rest"), dropped);
}

function emptyBoard() {
  return el("section.card.empty",
    el("h1", { tabindex: -1 }, "Nothing has been fitted yet"),
    el("p", "Put a file of option quotes, CDS spreads, or share prices and balance sheets into a folder that recal watches. Fits appear here by themselves."),
    el("p", el("code", "recal inspect FILE"), " says what recal makes of a file."),
  );
}

function visibleRows(rows) {
  const words = searchBox.value.toLowerCase().split(/\s+/);
  const matches = (row) => {
    const text = joinWords(row.entity, row.curve, row.calibration, row.model, row.status, row.reason, ...(row.members ?? [])).toLowerCase();
    return words.every((word) => text.includes(word));
  };
  return rows.filter((row) => (boardView.status ?? row.status) === row.status && matches(row))
    .sort(compareRows(boardView.column, boardView.direction));
}

function statusTile(rows, status) {
  const count = rows.filter((row) => (status ?? row.status) === row.status).length;
  return el(`button.tile.${status ?? "all"}`,
    { "aria-pressed": boardView.status === status, "data-key": status ?? "all", onclick: () => changeBoard({ status }) },
    el("b", formatCount(count)), status ? badge(status) : el("span", "all"),
  );
}

function boardTable(rows) {
  const shown = boardView.showAll ? rows : rows.slice(0, ROWS_AT_FIRST);
  return [
    scroller(el("table", el("thead", el("tr", BOARD_COLUMNS.map(boardHeading))), shown.map(boardRow))),
    rows.length === 0 && el("p.footnote", "No calibration matches."),
    shown.length < rows.length &&
      el("p.footnote", el("button", { onclick: () => changeBoard({ showAll: true }) }, `Show all ${formatCount(rows.length)}`)),
  ];
}

function boardHeading(column) {
  const sorted = column === boardView.column;
  const direction = sorted ? -boardView.direction : column.numeric ? -1 : 1;
  const order = boardView.direction > 0 ? "ascending" : "descending";
  return el(column.numeric ? "th.number" : "th", { scope: "col", "aria-sort": sorted ? order : null },
    el("button", { "data-key": joinWords(column.label, column.note), onclick: () => changeBoard({ column, direction }) },
      el("span", column.label), small(column.note)),
  );
}

function boardRow(row) {
  const cell = (column) => el(column.numeric ? "td.number" : "td", { "data-label": joinWords(column.label, column.note) }, column.cell(row));
  const remark = (text) => text && el("tr.remark", el("td", { colspan: BOARD_COLUMNS.length }, text));
  return el(`tbody.${row.status}`, el("tr", BOARD_COLUMNS.map(cell)), remark(row.reason), remark(row.pin && describePin(row.pin)));
}
