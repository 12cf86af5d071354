// Under a box for weeks or dates, show the dates that it means, as they are typed.
const PAUSE_MS = 250;
const timers = new WeakMap();

async function explain(box) {
  const row = box.closest("[data-row], form");
  const days = row.querySelectorAll('select[name$="day"], input:is([name$="day"], [name$="days"]):checked');
  const query = new URLSearchParams([["when", box.value], ...[...days].map((day) => ["day", day.value])]);
  const asked = (box.dataset.asked = `${box.dataset.when}?${query}`);
  const response = await fetch(asked).catch(() => null);
  if (!response?.ok || response.redirected) return;
  const { text } = await response.json();
  // An answer may arrive after a later one.
  if (box.dataset.asked !== asked) return;
  let help = box.parentElement.querySelector(".help");
  if (!help) {
    help = box.parentElement.appendChild(document.createElement("div"));
    help.className = "help";
  }
  help.ariaLive = "polite";
  help.textContent = text;
}

document.addEventListener("input", ({ target }) => {
  if (!target.matches('[data-when], [name$="day"], [name$="days"]')) return;
  const box = target.closest("[data-row], form")?.querySelector("[data-when]");
  if (!box) return;
  clearTimeout(timers.get(box));
  timers.set(box, setTimeout(explain, PAUSE_MS, box));
});
