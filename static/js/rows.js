// Adding, splitting and removing the rows of a Django formset.
export function addRow(rows) {
  const total = rows.querySelector(`[name="${rows.dataset.rows}-TOTAL_FORMS"]`);
  const row = rows.querySelector("template").content.firstElementChild.cloneNode(true);
  for (const element of row.querySelectorAll("*")) {
    for (const name of ["name", "id", "for", "aria-describedby"]) {
      const value = element.getAttribute(name);
      if (value) element.setAttribute(name, value.replace("__prefix__", total.value));
    }
  }
  total.value = Number(total.value) + 1;
  rows.querySelector("[data-row-list]").append(row);
  row.querySelector(".row-fields :is(select, input)").focus();
  return row;
}

const tickedDays = (row) => [...row.querySelectorAll('[name$="-day"]:checked')];
const typedIn = (row) => [...row.querySelectorAll(".row-fields [name]")];
const fieldOf = (control) => control.name.split("-").at(-1);

function copyRow(row) {
  const copy = addRow(row.closest("[data-rows]"));
  const typed = new FormData(row.closest("form"));
  const names = new Map(typedIn(row).map((control) => [fieldOf(control), control.name]));
  for (const control of typedIn(copy)) {
    const values = typed.getAll(names.get(fieldOf(control)));
    if (control.type === "checkbox") control.checked = values.includes(control.value);
    else control.value = values[0] ?? "";
  }
  for (const part of copy.querySelectorAll("details")) part.open = Boolean(part.querySelector(":checked"));
  return copy;
}

// Each new row names all the meetings, since any may be removed next. The server gives each back to its day.
function splitRow(row) {
  const [first, ...others] = tickedDays(row);
  const keys = [...row.querySelectorAll('[name$="-key"]')];
  let last = row;
  for (const day of others) {
    const copy = copyRow(row);
    for (const box of tickedDays(copy)) box.checked = box.value === day.value;
    const name = tickedDays(copy)[0].name.replace(/day$/, "key");
    if (keys.length > 1) copy.append(...keys.map((key) => Object.assign(key.cloneNode(), { name, id: "" })));
    last.after(copy);
    last = copy;
    day.checked = false;
    tickedDays(copy)[0].dispatchEvent(new Event("input", { bubbles: true }));
  }
  first.dispatchEvent(new Event("input", { bubbles: true }));
  first.focus();
}

function offerSplits() {
  for (const button of document.querySelectorAll("[data-split-row]")) {
    button.hidden = tickedDays(button.closest("[data-row]")).length < 2;
  }
}

function removeRow(row) {
  row.querySelector('[name$="-DELETE"]').checked = true;
  row.hidden = true;
  row.closest("[data-rows]").querySelector("[data-add-row]").focus();
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-add-row]")) addRow(target.closest("[data-rows]"));
  if (target.closest("[data-remove-row]")) removeRow(target.closest("[data-row]"));
  if (target.closest("[data-split-row]")) splitRow(target.closest("[data-row]"));
});

for (const event of ["input", "refilled"]) document.addEventListener(event, offerSplits);
offerSplits();
