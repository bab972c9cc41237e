// Follows the address, keeps a live page fresh, and switches the theme.

const REFRESH_MILLISECONDS = 3000;

const main = document.querySelector("main");
const trouble = document.getElementById("trouble");
const darkSystem = matchMedia("(prefers-color-scheme: dark)");

/** What is on the page. The entity is null for the board. */
let shown = {};
let boardScroll = 0;

const addressedEntity = () => new URLSearchParams(location.hash.slice(1)).get("entity");

function redraw() {
  closeCharts();
  if (shown.entity === null) drawBoard(main, shown.content);
  else if (shown.content) drawEntity(main, shown.entity, shown.content);
}

async function refresh() {
  const entity = addressedEntity();
  let content;
  try {
    content = await loadDocument(entity);
  } catch (error) {
    trouble.textContent = `${shown.content ? "What is shown may be out of date. " : ""}The results cannot be read: ${error.message}`;
  }
  trouble.hidden = Boolean(content);
  if (!content || entity !== addressedEntity()) return;
  if (entity !== shown.entity) {
    openPage(entity, content);
  } else if (content !== shown.content) {
    shown.content = content;
    redraw();
  }
}

function openPage(entity, content) {
  const first = !shown.content;
  if (shown.entity === null) boardScroll = scrollY;
  shown = { entity, content };
  choices.clear();
  document.title = joinWords(entity, "recal");
  document.getElementById("trail").replaceChildren(el("a", { href: "#" }, "Board"), entity === null ? "" : el("span", entity));
  redraw();
  if (!first) main.querySelector("h1").focus({ preventScroll: true });
  scrollTo(0, entity === null ? boardScroll : 0);
}

async function keepFresh() {
  if (!document.hidden) {
    refreshAges();
    await refresh().catch(reportError);
  }
  setTimeout(keepFresh, REFRESH_MILLISECONDS);
}

function setTheme(dark) {
  document.documentElement.classList.toggle("dark", dark);
  redraw();
}

function describePage() {
  if (about.live) return el("span.live", "Live");
  return joinWords(about.filters && `Only ${about.filters.join(", ")}`, about.as_of && `As of ${about.as_of}`, `Written ${formatTime(secondsOf(about.written))}`);
}

history.scrollRestoration = "manual";
document.getElementById("about").append(describePage());
document.getElementById("theme").addEventListener("click", () => setTheme(!document.documentElement.classList.contains("dark")));
darkSystem.addEventListener("change", () => setTheme(darkSystem.matches));
addEventListener("hashchange", refresh);
addEventListener("keydown", (event) => {
  if (event.key !== "/" || !searchBox.isConnected || event.target === searchBox) return;
  event.preventDefault();
  searchBox.focus();
});
setTheme(darkSystem.matches);
await refresh();
if (about.live) setTimeout(keepFresh, REFRESH_MILLISECONDS);
