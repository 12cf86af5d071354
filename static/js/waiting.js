// Sends a form again that had to wait for another writer, with its files.
const PAUSE_MS = 2000;
const form = document.getElementById("kept");

function putFilesBack(input) {
  const files = new DataTransfer();
  for (const { dataset, textContent } of input.parentElement.querySelectorAll("[data-content]")) {
    const bytes = Uint8Array.from(atob(dataset.content), (letter) => letter.charCodeAt(0));
    files.items.add(new File([bytes], textContent, { type: dataset.type }));
  }
  input.files = files.files;
}

if (document.querySelector("#waiting[data-by-itself]")) {
  form.querySelectorAll("[type=file]").forEach(putFilesBack);
  let isSent = false;
  form.addEventListener("submit", (event) => {
    if (isSent) event.preventDefault();
    isSent = true;
  });
  // Coming back to this page later must not make the change a second time.
  if (performance.getEntriesByType("navigation")[0]?.type !== "back_forward") {
    const timer = setTimeout(() => form.requestSubmit(), PAUSE_MS);
    form.querySelector("a").addEventListener("click", () => clearTimeout(timer));
  }
}
