// Fetches the board's and the entities' documents, from the server or from the file itself.

const about = JSON.parse(document.getElementById("about-data").textContent);

/** The time at which ages are measured, in seconds. An as-of date stands for its end. */
function referenceTime() {
  if (about.live) return Date.now() / 1000;
  if (!about.as_of) return secondsOf(about.written);
  return secondsOf(about.as_of) + (about.as_of.includes("T") ? 0 : SECONDS_PER_DAY);
}

const unpack = (stream) => new Response(stream.pipeThrough(new DecompressionStream("gzip"))).text();

/** Returns the entity's document, or with null the board's. It is the same object for as long as nothing changes. */
const loadDocument = about.live ? serverLoader() : fileLoader();

function serverLoader() {
  let held = {};
  return async (entity) => {
    const path = entity === null ? "dashboard/board" : `dashboard/entity?${new URLSearchParams({ name: entity })}`;
    const known = held.path === path ? held : {};
    // A base with no credentials in it, since fetch refuses those. The browser sends them by itself.
    const response = await fetch(new URL(path, location.origin + location.pathname), {
      headers: known.tag ? { "If-None-Match": known.tag } : {},
    });
    if (response.status === 304) return known.value;
    if (!response.ok) throw new Error(await response.text());
    const text = await unpack(response.body);
    held = { path, text, tag: response.headers.get("ETag"), value: text === known.text ? known.value : JSON.parse(text) };
    return held.value;
  };
}

function fileLoader() {
  const packed = document.querySelectorAll("template.document");
  const read = async (place) => {
    const bytes = Uint8Array.from(atob(packed[place].content.textContent), (letter) => letter.charCodeAt(0));
    return JSON.parse(await unpack(new Blob([bytes]).stream()));
  };
  let board;
  return async (entity) => {
    board ??= await read(0);
    if (entity === null) return board;
    const place = [...new Set(board.rows.map((row) => row.entity))].indexOf(entity);
    return place < 0 ? { series: [] } : read(place + 1);
  };
}
