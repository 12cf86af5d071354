// Choosing the hours of a booking in an empty stretch of the board. By keyboard or finger, its link gives all of it.
const STEP = 15;
const USUAL_LENGTH = 60;
const START_DISTANCE = 6;
const mark = document.createElement("i");
let pressed = null;

const clock = (minutes) => [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
const face = new Intl.DateTimeFormat("en-US", { timeStyle: "short", timeZone: "UTC", hourCycle: document.documentElement.dataset.clock });
const shown = (minutes) => face.format(minutes * 60000);

function limits(vacancy) {
  const style = getComputedStyle(vacancy);
  return ["--s", "--e"].map((name) => Number(style.getPropertyValue(name)));
}

// From the press to the pointer; or, for a click, an hour from there.
function stretch(vacancy, fromX, toX) {
  const [first, last] = limits(vacancy);
  const { left, width } = vacancy.getBoundingClientRect();
  const steps = (x) => (first + ((x - left) / width) * (last - first)) / STEP;
  const start = Math.max(first, Math.min(Math.floor(steps(Math.min(fromX, toX))) * STEP, last - STEP));
  const isDrag = Math.abs(toX - fromX) > START_DISTANCE;
  return [start, Math.min(last, isDrag ? Math.ceil(steps(Math.max(fromX, toX))) * STEP : start + USUAL_LENGTH)];
}

document.addEventListener("pointerdown", (event) => {
  const vacancy = event.target.closest(".vacant");
  const isPlain = event.button === 0 && event.pointerType !== "touch" && !(event.ctrlKey || event.metaKey || event.shiftKey);
  pressed = vacancy && isPlain ? { vacancy, x: event.clientX } : null;
  if (pressed) vacancy.setPointerCapture(event.pointerId);
});

document.addEventListener("pointermove", ({ target, clientX }) => {
  const vacancy = pressed?.vacancy ?? target.closest?.(".vacant");
  if (!vacancy || pressed?.isCancelled || document.body.matches(".dragging")) return mark.remove();
  const [start, end] = stretch(vacancy, pressed?.x ?? clientX, clientX);
  Object.assign(mark, { className: `stretch s${start} e${end}`, textContent: `${shown(start)}–${shown(end)}` });
  if (mark.parentElement !== vacancy.parentElement) vacancy.parentElement.append(mark);
});

document.addEventListener("click", (event) => {
  if (!pressed) return;
  const { vacancy, x, isCancelled } = pressed;
  pressed = null;
  event.preventDefault();
  if (isCancelled) return;
  const address = new URL(vacancy.href);
  const [start, end] = stretch(vacancy, x, event.clientX);
  address.searchParams.set("start", clock(start));
  address.searchParams.set("end", clock(end));
  location.assign(address);
});

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape" || !pressed) return;
  pressed.isCancelled = true;
  mark.remove();
});

document.addEventListener("pointercancel", () => (pressed = null));
document.addEventListener("dragstart", (event) => pressed && event.preventDefault());
