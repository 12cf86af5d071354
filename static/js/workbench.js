// Selecting, filtering and editing without leaving the page. Each also works as a plain link or form.
import "./dragging.js";
import "./vacancies.js";
import "./zoom.js";
import { moveFocus } from "./keyboard.js";
import { bench, clearMessages, fadeSuccesses, parse, refresh, warn } from "./refresh.js";

const TYPING_PAUSE_MS = 350;
let editing = false;
let typing;
let isTypingDate = false;
let selections = 0;

function markSelected(key) {
  const address = new URL(location.href);
  if (key) address.searchParams.set("meeting", key);
  else address.searchParams.delete("meeting");
  history.replaceState(null, "", address);
  for (const link of document.querySelectorAll("[data-meeting]")) {
    if (link.dataset.meeting === key) link.setAttribute("aria-current", "true");
    else link.removeAttribute("aria-current");
  }
}

async function select(key) {
  const ours = ++selections;
  clearMessages();
  markSelected(key);
  try {
    const response = await fetch(`${bench().dataset.home}meetings/${key}/`);
    const selection = parse(await response.text()).querySelector(".selection");
    if (ours !== selections) return;
    const shown = bench().querySelector('[name="version"]')?.value;
    if (!selection || (shown && shown !== selection.dataset.version)) {
      // Someone else has edited: the grid must not lag behind the panel.
      await refresh(location.href);
    } else {
      document.getElementById("panel").replaceChildren(selection);
    }
    document.getElementById("side").scrollTo(0, 0);
    document.getElementById("panel-title")?.focus();
  } catch {
    warn(bench().dataset.offline);
  }
}

function deselect() {
  const key = new URL(location.href).searchParams.get("meeting");
  selections++;
  markSelected(null);
  clearMessages();
  document.getElementById("panel")?.replaceChildren();
  if (key) document.querySelector(`[data-meeting="${CSS.escape(key)}"]`)?.focus();
}

function go(address) {
  history.pushState(null, "", address);
  return refresh(location.href);
}

async function selectOnAnotherDay(address) {
  address.searchParams.set("day", address.searchParams.getAll("day").at(-1));
  if (await go(address)) document.getElementById("panel-title")?.focus();
}

async function selectOnDate({ meeting, date }) {
  const address = new URL(location.href);
  address.searchParams.set("meeting", meeting);
  address.searchParams.set("date", date);
  history.replaceState(null, "", address);
  if (await refresh(location.href)) document.getElementById("panel-title")?.focus();
}

function applyDate() {
  const form = document.getElementById("date-form");
  const { value, defaultValue, validity } = form.elements.date;
  isTypingDate = false;
  if (validity.valid && value !== defaultValue) go(`?${new URLSearchParams([...new FormData(form)].filter(([, one]) => one))}`);
}

function applyFilters() {
  clearTimeout(typing);
  const query = new URLSearchParams([...new FormData(document.getElementById("filters"))].filter(([, value]) => value));
  const old = new URLSearchParams(location.search);
  for (const name of ["sort", "meeting"]) if (old.has(name)) query.set(name, old.get(name));
  if (String(query) !== String(old)) go(`?${query}`);
}

async function edit(form, button) {
  if (editing) return;
  editing = true;
  const body = new FormData(form, button);
  body.set("back", location.pathname + location.search);
  await refresh(button?.getAttribute("formaction") ?? form.getAttribute("action") ?? location.href, { method: "POST", body });
  editing = false;
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("#workbench a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (link.matches("[data-returns]")) {
    link.search = new URLSearchParams({ back: location.pathname + location.search });
    return;
  }
  if (link.matches("[data-elsewhere]")) selectOnAnotherDay(new URL(link.href));
  else if (link.dataset.date) selectOnDate(link.dataset);
  else if (link.dataset.meeting) select(link.dataset.meeting);
  else if (link.matches("[data-close]")) deselect();
  else if (link.matches("[data-swap]")) {
    const address = new URL(link.href);
    const selected = new URL(location.href).searchParams.get("meeting");
    if (selected) address.searchParams.set("meeting", selected);
    else address.searchParams.delete("meeting");
    go(address);
  } else return;
  event.preventDefault();
});

document.addEventListener("submit", (event) => {
  if (event.target.matches("[data-edit]")) edit(event.target, event.submitter);
  else if (event.target.id === "filters") applyFilters();
  else if (event.target.id === "date-form") applyDate();
  else return;
  event.preventDefault();
});

document.addEventListener("input", ({ target }) => {
  if (!target.closest("#filters")) return;
  clearTimeout(typing);
  typing = setTimeout(applyFilters, target.matches("select") ? 0 : TYPING_PAUSE_MS);
});

// A date from the picker is shown at once. One that is typed changes with each key, so it waits for Enter or Tab.
document.addEventListener("change", ({ target }) => target.id === "date" && !isTypingDate && applyDate());
document.addEventListener("focusout", ({ target }) => target.id === "date" && isTypingDate && applyDate());
document.addEventListener("pointerdown", ({ target }) => target.id === "date" && (isTypingDate = false));

document.addEventListener("keydown", (event) => {
  if (event.target.id === "date") isTypingDate = event.key !== " ";
  if (event.target.matches('input:not([type="checkbox"]), select, textarea')) return;
  const key = event.key.toLowerCase();
  if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y")) {
    event.preventDefault();
    document.getElementById(key === "z" && !event.shiftKey ? "undo" : "redo")?.click();
  } else if (key === "escape") deselect();
  else if (key.startsWith("arrow") && moveFocus(event.target, key)) event.preventDefault();
});

window.addEventListener("popstate", () => refresh(location.href));
window.addEventListener("pageshow", ({ persisted }) => {
  // Going back can bring a copy from before the latest edits.
  if (persisted || performance.getEntriesByType("navigation")[0]?.type === "back_forward") refresh(location.href);
});
for (const current of document.querySelectorAll("#rail [aria-current], #grid [aria-current]")) {
  current.scrollIntoView({ block: "center", inline: "nearest" });
}
fadeSuccesses();
