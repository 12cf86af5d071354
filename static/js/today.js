// Keeps a day fresh without reloading, so that a screen outlasts a server that is down. The server tells the time.
const REFRESH_MS = 20000;
const PAGE_SHOWN_MS = 8000;
const byId = (id) => document.getElementById(id);
const reels = () => document.querySelectorAll(".screen .reel");

function fadeCutEnds() {
  for (const reel of reels()) reel.classList.toggle("cut", reel.scrollHeight - reel.scrollTop > reel.clientHeight + 1);
}

function swap(page) {
  const scrolls = [...reels()].map((reel) => [reel.id, reel.scrollTop]);
  const isNewDay = page.getElementById("lobby-day").dataset.day !== byId("lobby-day").dataset.day;
  for (const part of page.querySelectorAll(isNewDay ? "[data-live], #lobby-days" : "[data-live]")) {
    byId(part.id).replaceWith(part);
  }
  for (const [id, top] of scrolls) byId(id)?.scrollTo(0, top);
  fadeCutEnds();
}

async function refresh() {
  try {
    const response = await fetch(location.href, { signal: AbortSignal.timeout(REFRESH_MS) });
    // The timetable has been closed to this reader.
    if (response.status === 404) byId("lobby-day").replaceChildren();
    swap(new DOMParser().parseFromString(await response.text(), "text/html"));
    byId("lobby-stale").hidden = true;
  } catch {
    byId("lobby-stale").hidden = false;
  }
}

// Nobody can scroll a screen, so a list that is too long turns its own pages. What is on later only fills the last.
function turnPages() {
  for (const reel of reels()) {
    const { top, bottom } = reel.getBoundingClientRect();
    const lines = [...reel.querySelectorAll(":scope > :first-child > li")];
    const cut = lines.find((line) => line.getBoundingClientRect().bottom > bottom + 1);
    const step = cut ? cut.getBoundingClientRect().top - top : 0;
    reel.scrollTo(0, cut ? reel.scrollTop + (step > 1 ? step : reel.clientHeight) : 0);
  }
  fadeCutEnds();
}

setInterval(() => document.hidden || refresh(), REFRESH_MS);
document.addEventListener("visibilitychange", () => document.hidden || refresh());
setInterval(turnPages, PAGE_SHOWN_MS);
fadeCutEnds();
