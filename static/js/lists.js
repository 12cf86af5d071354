// A list's filters apply as they are chosen, and its rows are selected one by one, with Shift, by page or all at once.
const filters = document.querySelector("[data-filters]");
filters?.addEventListener("change", ({ target }) => target.matches("select") && filters.requestSubmit());
filters?.addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of [...formData]) if (!value) formData.delete(name);
});

function watchSelection(form) {
  const boxes = [...form.querySelectorAll('[name="id"]')];
  const wholePage = form.querySelector("[data-whole-page]");
  const everything = form.querySelector('[name="all"]');
  let lastClicked = null;

  function showCount() {
    const ticked = boxes.filter((box) => box.checked).length;
    if (everything && ticked < boxes.length) everything.checked = false;
    wholePage.checked = ticked === boxes.length;
    wholePage.indeterminate = ticked > 0 && !wholePage.checked;
    const count = everything?.checked ? Number(form.dataset.total) : ticked;
    form.querySelector("[data-selected]").textContent = count.toLocaleString(document.documentElement.lang);
  }

  function tick(some, checked) {
    for (const box of some) box.checked = checked;
  }

  form.addEventListener("click", ({ target, shiftKey }) => {
    if (target === wholePage) tick(boxes, target.checked);
    if (target === everything && target.checked) tick(boxes, true);
    if (boxes.includes(target)) {
      const ends = [target, (shiftKey && lastClicked) || target].map((box) => boxes.indexOf(box));
      tick(boxes.slice(Math.min(...ends), Math.max(...ends) + 1), target.checked);
      lastClicked = target;
    }
    showCount();
  });
  form.addEventListener("formdata", ({ formData }) => formData.has("all") && formData.delete("id"));
  // Going back to the page brings its ticks back.
  window.addEventListener("pageshow", showCount);
  showCount();
}

const selection = document.querySelector("[data-selection]:has([data-whole-page])");
if (selection) watchSelection(selection);
