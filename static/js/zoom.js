// Stretches the board's hours. The level is kept on <html>, where it outlasts the board's redrawing.
const LEVELS = [0, 1, 1.5, 2.25, 3.5]; // 0 squeezes the whole day in; at 1, most codes can be read.
const USUAL = 1;
const STORED_AS = "board-zoom";
const KEYS = { "+": "in", "=": "in", "-": "out", 0: "usual" };
let level = USUAL;

const board = () => document.querySelector("#grid > .board");

function apply(wanted) {
  level = wanted;
  document.documentElement.style.setProperty("--zoom", level);
}

// The time in the middle stays there; or that of the selected meeting, which stays in sight.
function zoom(step) {
  const grid = board().parentElement;
  const label = grid.querySelector(".room-label").offsetWidth;
  const [half, width, before] = [(grid.clientWidth - label) / 2, board().offsetWidth, level];
  const middle = (grid.scrollLeft + half) / (width - label);
  const at = LEVELS.indexOf(level);
  const further = { in: LEVELS.slice(at + 1), out: LEVELS.slice(0, at).reverse(), usual: [USUAL] }[step];
  // On a wide screen two levels can look the same.
  const changed = further.some((one) => (apply(one), board().offsetWidth !== width));
  if (!changed && step !== "usual") return apply(before);
  grid.scrollLeft = middle * (board().offsetWidth - label) - half;
  (grid.querySelector(".block:focus") ?? grid.querySelector("[aria-current]"))?.scrollIntoView({ block: "nearest", inline: "nearest" });
  try {
    localStorage.setItem(STORED_AS, level);
  } catch {
    // Without storage, the level lasts as long as the page.
  }
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-zoom]");
  if (button && board()) zoom(button.dataset.zoom);
});

document.addEventListener("keydown", (event) => {
  const isPlain = !(event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, select, textarea"));
  if (isPlain && KEYS[event.key] && board()) zoom(KEYS[event.key]);
});

try {
  apply(LEVELS.find((one) => String(one) === localStorage.getItem(STORED_AS)) ?? USUAL);
} catch {
  apply(USUAL);
}
