// Dropping files and sending pasted rows.
const drop = document.querySelector(".drop");

drop?.addEventListener("dragover", (event) => {
  event.preventDefault();
  drop.classList.add("over");
});
drop?.addEventListener("dragleave", () => drop.classList.remove("over"));
drop?.addEventListener("drop", (event) => {
  event.preventDefault();
  drop.classList.remove("over");
  drop.querySelector("input").files = event.dataTransfer.files;
});

// As a file, pasted rows have a file's size limit rather than a form field's.
drop?.closest("form").addEventListener("formdata", ({ formData, target }) => {
  const rows = formData.get("pasted");
  if (!rows.trim()) return;
  formData.delete("pasted");
  formData.append("files", new File([rows], target.dataset.pastedName, { type: "text/x-pasted-rows" }));
});
