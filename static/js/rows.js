// Adding and removing the rows of a Django formset.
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
}

function removeRow(row) {
  row.querySelector('[name$="-DELETE"]').checked = true;
  row.hidden = true;
  row.closest("[data-rows]").querySelector("[data-add-row]").focus();
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-add-row]")) addRow(target.closest("[data-rows]"));
  if (target.closest("[data-remove-row]")) removeRow(target.closest("[data-row]"));
});
