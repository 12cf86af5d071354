// Small behaviours that any page may use, switched on by data attributes.
import "./rows.js";

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

// data-shown-if="name" or "name=value" follows a field of the same form. A part with an error always shows.
function showConditionalParts() {
  for (const part of document.querySelectorAll("[data-shown-if]")) {
    const [name, wanted] = part.dataset.shownIf.split("=");
    const value = new FormData(part.closest("form")).get(name);
    part.hidden = !(wanted ? value === wanted : value) && !part.querySelector(".field-error");
  }
}

export function showLocalTimes() {
  const format = new Intl.DateTimeFormat(document.documentElement.lang, {
    dateStyle: "medium",
    timeStyle: "short",
    hourCycle: "h23",
  });
  for (const time of document.querySelectorAll("time[datetime]")) {
    time.textContent = format.format(new Date(time.dateTime));
  }
}

document.addEventListener("change", showConditionalParts);

document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-narrows]")) return;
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

showConditionalParts();
showLocalTimes();
