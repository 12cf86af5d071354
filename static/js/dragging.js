// Dragging a meeting to a room. Only a drop on a room that fits changes anything.
import { bench, clearMessages, warn } from "./refresh.js";

const START_DISTANCE = 6;
const SCROLL_EDGE = 36;
const SCROLL_STEP = 10;
let pressed = null;
let drag = null;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A meeting that is drawn on a date is moved on that date only.
async function fetchFits({ meeting, date }) {
  const { home, datedChanges } = bench().dataset;
  try {
    const response = await fetch(date ? `${datedChanges}meetings/${meeting}/fit/?date=${date}` : `${home}meetings/${meeting}/fit/`);
    // Signed out, or the meeting is gone: the page itself says which.
    if (response.redirected || response.status === 404) return location.reload();
    const fits = await response.json();
    if (fits.refusal) return warn(fits.refusal);
    return { ...fits, rooms: new Map(fits.rooms.map((room) => [String(room.key), room])) };
  } catch {
    warn(bench().dataset.offline);
    return null;
  }
}

function showFits({ rooms, day, start, end }) {
  const fitting = [...rooms.values()].filter((room) => room.state === "fits");
  const tiles = fitting.map((room) => {
    const tile = element("div", {}, element("b", {}, room.name), room.note);
    tile.dataset.room = room.key;
    return tile;
  });
  document.querySelector(".dock-rooms").replaceChildren(...tiles);
  document.getElementById("dock-none").hidden = fitting.length > 0;
  document.getElementById("dock").hidden = false;
  for (const target of document.querySelectorAll("[data-room]")) {
    target.dataset.fit = rooms.get(target.dataset.room)?.state ?? "unfit";
  }
  for (const track of document.querySelectorAll(`.board[data-day="${day}"] [data-fit="fits"] > .track`)) {
    track.append(element("i", { className: `landing s${start} e${end}` }));
  }
}

function begin(link) {
  const note = element("span");
  const ghost = element("div", { className: "ghost" }, element("b", {}, (link.querySelector("b") ?? link).textContent), note);
  const ours = (drag = { ghost, note, rooms: new Map(), fits: fetchFits(link.dataset) });
  clearMessages();
  document.body.append(ghost);
  document.body.classList.add("dragging");
  ours.fits.then((fits) => {
    if (drag !== ours) return;
    if (!fits) return end();
    ours.rooms = fits.rooms;
    ghost.firstChild.append(`, ${fits.when}`);
    showFits(fits);
  });
  requestAnimationFrame(follow);
}

const under = (selector) => document.elementFromPoint(drag.x, drag.y)?.closest(selector);

function noteOnFit({ name, note, wishes, classNote, classWishes }) {
  const lines = drag.wholeClass && classWishes ? [classNote, ...classWishes] : [...wishes, classNote ?? ""];
  return [`${name}: ${note}`, ...lines].join("\n");
}

function follow() {
  if (!drag) return;
  const target = under("[data-room]");
  for (const old of document.querySelectorAll(".over")) if (old !== target) old.classList.remove("over");
  target?.classList.add("over");
  const room = drag.rooms.get(target?.dataset.room);
  drag.note.textContent = room?.moves ? noteOnFit(room) : (room?.note ?? "");
  drag.ghost.style.left = `${Math.min(drag.x + 14, innerWidth - drag.ghost.offsetWidth - 4)}px`;
  drag.ghost.style.top = `${Math.min(drag.y + 14, innerHeight - drag.ghost.offsetHeight - 4)}px`;
  const scroller = under("#grid, #rail, #side");
  if (scroller) {
    const { top, bottom } = scroller.getBoundingClientRect();
    scroller.scrollTop += SCROLL_STEP * ((drag.y > bottom - SCROLL_EDGE) - (drag.y < top + SCROLL_EDGE));
  }
  requestAnimationFrame(follow);
}

function end() {
  drag.ghost.remove();
  drag = null;
  document.body.classList.remove("dragging");
  document.getElementById("dock").hidden = true;
  for (const landing of document.querySelectorAll(".landing")) landing.remove();
  for (const target of document.querySelectorAll("[data-fit]")) {
    delete target.dataset.fit;
    target.classList.remove("over");
  }
}

async function drop(wholeClass) {
  const { fits } = drag;
  const key = under("[data-room]")?.dataset.room;
  end();
  const { rooms, date, action } = (await fits) ?? {};
  const room = rooms?.get(key);
  if (room?.state === "unfit") warn(room.note);
  if (room?.state !== "fits") return;
  if (wholeClass && room.classMoves === null) return warn(room.classNote);
  const form = document.getElementById("drop-form");
  form.elements.moves.value = (wholeClass && room.classMoves) || room.moves;
  if (date) {
    form.setAttribute("action", action);
    form.elements.first.value = date;
  }
  form.requestSubmit();
}

document.addEventListener("pointerdown", (event) => {
  const link = event.target.closest("[data-meeting]:not([data-fixed])");
  // A finger scrolls the grid; it moves meetings by selecting them.
  const canDrag = link && event.button === 0 && event.pointerType !== "touch" && document.getElementById("drop-form");
  pressed = canDrag ? { link, x: event.clientX, y: event.clientY, dragged: false } : null;
});

document.addEventListener("pointermove", ({ clientX: x, clientY: y, buttons, shiftKey }) => {
  if (pressed && !pressed.dragged && buttons && Math.hypot(x - pressed.x, y - pressed.y) > START_DISTANCE) {
    pressed.dragged = true;
    begin(pressed.link);
  }
  if (drag) Object.assign(drag, { x, y, wholeClass: shiftKey });
});

document.addEventListener("pointerup", ({ shiftKey }) => {
  if (drag) drop(shiftKey);
  // After the click that follows, which must not select what was only dragged.
  setTimeout(() => (pressed = null));
});

document.addEventListener("keyup", ({ shiftKey }) => drag && (drag.wholeClass = shiftKey));

document.addEventListener("pointercancel", () => drag && end());

document.addEventListener("dragstart", (event) => pressed && event.preventDefault());

function swallow(event) {
  event.preventDefault();
  event.stopPropagation();
}

document.addEventListener("click", (event) => pressed?.dragged && swallow(event), true);

document.addEventListener(
  "keydown",
  (event) => {
    if (!drag) return;
    drag.wholeClass = event.shiftKey;
    if (event.key === "Escape") end();
    swallow(event);
  },
  true,
);
