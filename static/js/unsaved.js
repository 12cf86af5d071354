// Puts back in its form what was sent after a sign-in had ended. It never sends the form.
import { addRow } from "./rows.js";

const isBookkeeping = (name) => /^(seen|moves|pin|allocation)$|_FORMS$/.test(name);
const named = (form, name) => [...form.elements].filter((control) => control.name === name);
const isHidden = (control) => control.type === "hidden";

// Forms that share an address, such as one for each person, differ in their hidden fields.
function likeness(form, { action, fields }) {
  if (new URL(form.getAttribute("action") ?? "", location).pathname !== action) return 0;
  let score = 0;
  for (const [name, values] of Object.entries(fields)) {
    const [control] = named(form, name);
    if (!control) continue;
    const identifies = isHidden(control) && name !== "seen" && !name.endsWith("_FORMS") && !control.closest("[data-row]");
    if (identifies && control.value !== values[0]) return 0;
    score += identifies ? 2 : 1;
  }
  return score;
}

function findForm(sent) {
  const scored = [...document.querySelectorAll('form[method="post"]')].map((form) => [likeness(form, sent), form]);
  const [score, form] = scored.sort(([first], [second]) => second - first)[0] ?? [];
  return score ? form : null;
}

function addRows(form, fields) {
  for (const rows of form.querySelectorAll("[data-rows]")) {
    const name = `${rows.dataset.rows}-TOTAL_FORMS`;
    const missing = Number(fields[name]?.[0]) - Number(named(form, name)[0].value);
    for (let count = 0; count < missing; count++) addRow(rows);
  }
}

// Takes what it has placed out of `values`, and returns whether the control changed.
function fill(control, values) {
  const take = (value) => values.includes(value) && Boolean(values.splice(values.indexOf(value), 1));
  const set = (element, property, value) => element[property] !== value && Boolean(Object.assign(element, { [property]: value }));
  if (control.matches("[type=checkbox], [type=radio]")) return set(control, "checked", take(control.value));
  if (control.multiple) return [...control.options].map((one) => set(one, "selected", take(one.value))).includes(true);
  if (!values.length || (control.options && ![...control.options].some((one) => one.value === values[0]))) return false;
  return set(control, "value", values.shift().replaceAll("\r\n", "\n"));
}

function reveal(control) {
  for (let part = control.closest("details"); part; part = part.parentElement.closest("details")) {
    // The rule editor's lists would cover one another, and its sentence shows what they hold.
    if (!part.matches(".part")) part.open = true;
  }
}

function fillForm(form, fields) {
  addRows(form, fields);
  const changed = [];
  for (const control of form.elements) {
    const values = fields[control.name] ?? [];
    if (!control.name || control.disabled || control.matches("[type=file], [type=password]")) continue;
    // The old fingerprint comes back, so that the form still cannot overwrite what changed meanwhile.
    if (control.matches("button") || (isHidden(control) && control.name !== "seen")) {
      if (isHidden(control) || values[0] === control.value) values.shift();
    } else if (fill(control, values) && !isHidden(control)) changed.push(control);
  }
  for (const box of form.querySelectorAll('[data-row] [name$="-DELETE"]')) box.closest("[data-row]").hidden = box.checked;
  changed.forEach(reveal);
  form.dispatchEvent(new Event("refilled", { bubbles: true }));
  return changed.length > 0;
}

export function putBackUnsaved() {
  const notice = document.getElementById("unsaved");
  if (!notice) return;
  const sent = JSON.parse(document.getElementById("unsaved-form").textContent);
  const form = findForm(sent);
  const isBack = Boolean(form) && fillForm(form, sent.fields);
  const left = Object.entries(sent.fields).flatMap(([name, values]) => (isBookkeeping(name) ? [] : values.filter(Boolean)));
  notice.querySelector("[data-back]").hidden = !isBack;
  notice.querySelector("[data-again]").hidden = isBack;
  notice.querySelector("[data-left]").hidden = !left.length;
  const items = left.map((textContent) => Object.assign(document.createElement("li"), { textContent }));
  notice.querySelector("[data-left] ul").replaceChildren(...items);
  window.scrollTo(0, 0);
}
