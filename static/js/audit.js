// Answers as buttons, and photos that are sent without leaving the page.
import { element, type } from "./status.js";

const byId = (id) => document.getElementById(id);

function showAnswers() {
  for (const button of document.querySelectorAll("[data-answers]")) {
    button.setAttribute("aria-pressed", byId(button.dataset.answers).value === button.value);
  }
}

// A second tap takes an answer back, where the question may stay open.
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-answers]");
  if (button) {
    const select = byId(button.dataset.answers);
    type(select, select.value === button.value && select.options[0].value === "" ? "" : button.value);
  }
  byId(target.closest("[data-opens]")?.dataset.opens)?.click();
});
for (const name of ["input", "change"]) document.addEventListener(name, showAnswers);

async function upload(file) {
  const status = byId("photo-status");
  const complain = (text) => byId("photo-errors").append(element("p", "notice blocking", `${file.name}: ${text}`));
  status.textContent = `${status.dataset.busy} ${file.name}`;
  const body = new FormData(byId("act"));
  body.append("file", file);
  try {
    const answer = await fetch(status.dataset.url, { method: "POST", body, headers: { "HX-Request": "true" } });
    const text = await answer.text();
    const result = new DOMParser().parseFromString(text, "text/html").getElementById("uploaded");
    if (!result) return complain(text.slice(0, 300) || status.dataset.failed);
    byId("gallery").append(...result.querySelectorAll("figure"));
    byId("photo-errors").append(...result.querySelectorAll(".notice"));
    // The page has seen this change, so the next save must not report it as someone else's.
    const known = byId("autosave").dataset;
    if (Number(known.revision) + 1 === Number(result.dataset.revision)) known.revision = result.dataset.revision;
  } catch {
    complain(status.dataset.failed);
  } finally {
    status.textContent = "";
  }
}

let uploads = Promise.resolve();
let pending = 0;
for (const input of document.querySelectorAll("[data-photos]")) {
  input.addEventListener("input", (event) => event.stopPropagation());
  input.addEventListener("change", () => {
    if (!pending) byId("photo-errors").replaceChildren();
    for (const file of [...input.files]) {
      pending += 1;
      uploads = uploads.then(() => upload(file)).then(() => (pending -= 1));
    }
    input.value = "";
  });
}
window.addEventListener("beforeunload", (event) => {
  if (pending) event.preventDefault();
});
