// data-copies names the box whose text a button copies.
const DONE_SHOWN_MS = 2500;

async function copy(box) {
  box.select();
  try {
    await navigator.clipboard.writeText(box.value);
    return true;
  } catch {
    // A site without HTTPS has no clipboard object.
    return document.execCommand("copy");
  }
}

for (const button of document.querySelectorAll("[data-copies]")) {
  const label = button.textContent;
  button.hidden = false;
  button.addEventListener("click", async () => {
    if (!(await copy(document.getElementById(button.dataset.copies)))) return;
    button.textContent = button.dataset.done;
    setTimeout(() => (button.textContent = label), DONE_SHOWN_MS);
  });
}
