// Small conveniences, asked for by data attributes. Pages are rendered by the server.

function addRow(fieldset) {
  const body = fieldset.querySelector("tbody");
  const row = body.lastElementChild.cloneNode(true);
  const prefix = `${fieldset.dataset.rows}.`;
  row.hidden = false;
  for (const box of row.querySelectorAll("[name]")) {
    const rest = box.name.slice(prefix.length);
    box.name = prefix + rest.replace(/^\d+/, (number) => String(Number(number) + 1));
  }
  clearRow(row);
  body.append(row);
  row.querySelector("[name]").focus();
}

// The server drops a blank row, so removing one is clearing and hiding it.
function clearRow(row) {
  for (const box of row.querySelectorAll("[name]")) {
    if (box.type === "checkbox") box.checked = false;
    else box.value = "";
  }
}

let unsaved = false;

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-add-row]")) addRow(target.closest("[data-rows]"));
  if (target.closest("[data-remove-row]")) {
    clearRow(target.closest("tr"));
    target.closest("tr").hidden = true;
  }
  if (target.closest("[data-print]")) window.print();
  if (target.closest("[data-back]")) {
    unsaved = false;
    history.back();
  }
  if (!target.closest(".account")) document.querySelector(".account")?.removeAttribute("open");
});

document.addEventListener("input", ({ target }) => {
  if (target.closest("[data-guard]")) unsaved = true;
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit]")) target.form.requestSubmit();
});

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
  else if (event.target.matches("[data-guard]")) unsaved = false;
});

window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

for (const select of document.querySelectorAll("[data-time-zone]")) {
  select.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
}

for (const current of document.querySelectorAll(".tabs [aria-current], .side [aria-current]")) {
  current.parentElement.scrollLeft = current.offsetLeft - 48;
}
