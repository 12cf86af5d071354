// Small behaviours that any page may use, switched on by data attributes.
import "./rows.js";
import "./when.js";
import { putBackUnsaved } from "./unsaved.js";

const BUSY_MS = 15000;
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

// data-shown-if="name" or "name=value,other" follows a field of the same form. A part with an error always shows.
function showConditionalParts() {
  for (const part of document.querySelectorAll("[data-shown-if]")) {
    const [name, wanted] = part.dataset.shownIf.split("=");
    const value = new FormData(part.closest("form")).get(name);
    part.hidden = !(wanted ? wanted.split(",").includes(value) : value) && !part.querySelector(".field-error");
  }
}

// data-after-saving marks forms that would throw away what has been typed in the page's main one.
function holdOtherForms(edited) {
  for (const part of document.querySelectorAll("[data-after-saving]")) {
    if (part.contains(edited)) continue;
    part.querySelector(".notice").hidden = false;
    for (const button of part.querySelectorAll("button")) button.disabled = true;
  }
}

// An empty select with data-browsers-zone starts from this computer's time zone.
function offerBrowsersZone() {
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  for (const select of document.querySelectorAll("[data-browsers-zone]")) {
    const option = [...select.options].find(({ value }) => value === own);
    if (option && !select.value) option.defaultSelected = true;
  }
}

export function showLocalTimes() {
  const { lang, dataset } = document.documentElement;
  const months = new Intl.DateTimeFormat(lang, { month: "short" });
  const hours = new Intl.DateTimeFormat(lang, { timeStyle: "short", hourCycle: dataset.clock });
  for (const time of document.querySelectorAll("time[datetime]")) {
    const at = new Date(time.dateTime);
    // The day comes first, as in the dates that the server writes.
    time.textContent = `${at.getDate()} ${months.format(at).replace(".", "")} ${at.getFullYear()}, ${hours.format(at)}`;
  }
}

document.addEventListener("change", showConditionalParts);

document.addEventListener("refilled", ({ target }) => {
  showConditionalParts();
  holdOtherForms(target);
});

document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-narrows]")) return holdOtherForms(target);
  for (const label of target.parentElement.querySelectorAll("label")) {
    label.hidden = !plain(label.textContent).includes(plain(target.value.trim()));
  }
});

document.addEventListener("click", ({ target }) => {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.contains(target) || target.closest("a")) menu.open = false;
  }
  if (target.closest("[data-print]")) window.print();
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("[data-narrows]")) event.preventDefault();
  const menu = document.querySelector(".menu[open]");
  if (event.key === "Escape" && menu) {
    event.stopImmediatePropagation();
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// A double click sends a form once. The workbench sends its own forms, and keeps count itself.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.matches('[method="post"]:not([data-edit])')) return;
  if (form.ariaBusy) event.preventDefault();
  form.ariaBusy = "true";
  // If the browser stops loading, the form must work again.
  setTimeout(() => (form.ariaBusy = null), BUSY_MS);
});

window.addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = null;
  showConditionalParts();
});

offerBrowsersZone();
putBackUnsaved();
showConditionalParts();
showLocalTimes();
