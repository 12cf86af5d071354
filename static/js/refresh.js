// Replaces the workbench with a fresh copy from the server, keeping scroll and focus.
import { showLocalTimes } from "./page.js";
import { putBackUnsaved } from "./unsaved.js";

const SUCCESS_SHOWN_MS = 6000;
const RESEND_MS = 1000;
let latest = 0;
let fading;

export const bench = () => document.getElementById("workbench");
export const parse = (html) => new DOMParser().parseFromString(html, "text/html");

function showMessages(...notices) {
  const messages = document.getElementById("messages");
  messages.replaceChildren(...notices);
  fadeSuccesses();
}

export function fadeSuccesses() {
  clearTimeout(fading);
  fading = setTimeout(() => {
    for (const notice of document.querySelectorAll("#messages .success")) notice.remove();
  }, SUCCESS_SHOWN_MS);
}

export function warn(text) {
  const notice = Object.assign(document.createElement("div"), { className: "notice error", textContent: text });
  notice.setAttribute("role", "alert");
  showMessages(notice);
}

export const clearMessages = () => showMessages();

function swap(page) {
  const scrolls = ["grid", "rail"].map((id) => {
    const { scrollTop = 0, scrollLeft = 0 } = document.getElementById(id) ?? {};
    return [id, scrollTop, scrollLeft];
  });
  const focused = document.activeElement;
  const wasInPanel = document.getElementById("panel")?.contains(focused);
  bench().replaceWith(page.getElementById("workbench"));
  showMessages(...page.getElementById("messages").children);
  showLocalTimes();
  putBackUnsaved();
  for (const [id, top, left] of scrolls) document.getElementById(id)?.scrollTo(left, top);
  const again = document.getElementById(focused.id) ?? (wasInPanel ? document.getElementById("panel-title") : null);
  if (focused.matches("#filters input")) {
    // The very same box, so that what was typed while waiting is kept.
    again.replaceWith(focused);
    focused.focus({ preventScroll: true });
  } else {
    again?.focus({ preventScroll: true });
  }
}

// A change that has to wait for another writer says so, and is sent again until it has its turn.
async function fetchPage(address, options) {
  for (;;) {
    const response = await fetch(address, options);
    const page = parse(await response.text());
    const waiting = page.querySelector("#waiting[data-by-itself]");
    if (!waiting) return [response, page];
    showMessages(waiting);
    await new Promise((resolve) => setTimeout(resolve, RESEND_MS));
  }
}

// Resolves to whether the page was replaced. Of several requests under way, only the last one counts.
export async function refresh(address, options) {
  const ours = ++latest;
  bench().setAttribute("aria-busy", "true");
  try {
    const [response, page] = await fetchPage(address, options);
    if (ours !== latest) return false;
    if (page.getElementById("workbench")) {
      swap(page);
      return true;
    }
    if (response.ok) location.assign(response.url);
    else warn(page.querySelector("main .card")?.textContent ?? bench().dataset.offline);
  } catch {
    warn(bench().dataset.offline);
  } finally {
    if (ours === latest) bench().removeAttribute("aria-busy");
  }
  return false;
}
