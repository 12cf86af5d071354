// The rule editor's live preview, and a named strength kept in step with its number.
const PAUSE_MS = 200;
const editor = document.querySelector("[data-preview]");
let timer, request;

function nearest(strength, cost) {
  const distance = (named) => Math.abs(Math.log(Math.max(cost, 1) / named));
  const named = [...strength.options].map((option) => option.value).filter(Boolean);
  return named.reduce((best, other) => (distance(other) < distance(best) ? other : best));
}

function keepInStep({ target }) {
  // A form with several groups of habits gives each one's fields a prefix.
  const prefix = target.name?.replace(/[^-]*$/, "");
  const [strength, cost] = ["strength", "cost"].map((name) => target.form?.elements[prefix + name]);
  if (target === strength) cost.value = strength.value;
  if (target === cost && cost.value) strength.value = nearest(strength, Number(cost.value));
}

function offerOnlyWishes() {
  const { effect, strength, cost } = editor.elements;
  const must = strength.querySelector('[value=""]');
  must.disabled = ["back_to_back", "same_room"].includes(effect.value);
  if (must.disabled && must.selected) cost.value = strength.value = strength.options[2].value;
}

function showTicked(list) {
  const names = [...list.querySelectorAll(":checked")].map((box) => box.value);
  list.querySelector("[data-ticked]").textContent = names.join(", ");
}

function showFailure(failed) {
  document.querySelector("#preview").hidden = failed;
  document.querySelector("#preview-failed").hidden = !failed;
}

async function refresh() {
  request?.abort();
  const { signal } = (request = new AbortController());
  try {
    const body = new FormData(editor);
    // A preview is no attempt to save, so it is not kept when the sign-in has ended.
    body.delete("shown_to");
    const response = await fetch(editor.dataset.preview, { method: "POST", body, signal });
    const { phrases, preview } = await response.json();
    for (const part of editor.querySelectorAll("[data-phrase]")) part.textContent = phrases[part.dataset.phrase];
    document.querySelector("#preview").innerHTML = preview;
    showFailure(false);
  } catch {
    if (!signal.aborted) showFailure(true);
  }
}

function refreshSoon() {
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE_MS);
}

document.addEventListener("input", keepInStep);

if (editor) {
  editor.addEventListener("input", ({ target }) => {
    if (target.matches("[data-narrows], [name=note]")) return;
    if (target.closest(".names")) showTicked(target.closest(".names"));
    offerOnlyWishes();
    refreshSoon();
  });
  editor.addEventListener("click", ({ target }) => {
    if (target.closest("[data-remove-row]")) refreshSoon();
    if (target.closest("[data-done]")) {
      target.closest(".part").open = false;
      target.closest(".part").querySelector("summary").focus();
    }
  });
  // An open list would hide whatever the keyboard moves on to.
  editor.addEventListener("focusin", ({ target }) => {
    for (const part of editor.querySelectorAll(".part[open]")) part.open = part.contains(target);
  });
  // After going back, the browser refills the controls but not the words on them.
  window.addEventListener("pageshow", () => {
    offerOnlyWishes();
    editor.querySelectorAll(".names").forEach(showTicked);
    refreshSoon();
  });
}
