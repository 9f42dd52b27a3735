// A form that stores nothing keeps its input in the URL, so that the link can be shared.
import { element, report, showErrors, takeState } from "./status.js";

const valuesOf = (form) => Object.fromEntries(new FormData(form));

for (const form of document.querySelectorAll("[data-preview]")) {
  form.addEventListener("htmx:configRequest", ({ detail }) => {
    detail.parameters = valuesOf(form);
    history.replaceState(null, "", `?${new URLSearchParams(detail.parameters)}`);
    for (const link of document.querySelectorAll(`[data-follows=${form.id}]`)) link.search = location.search;
  });
  form.addEventListener("htmx:afterRequest", () => {
    const state = takeState();
    if (!state) return;
    const homeless = showErrors(form, state.errors);
    report(homeless.length ? "offline" : "", homeless.join(" "));
  });
}

document.addEventListener("submit", ({ target, submitter }) => {
  for (const input of target.querySelectorAll("[data-here]")) {
    if (document.querySelector("[data-preview]")) input.value = location.pathname + location.search;
  }
  const carried = document.getElementById(submitter?.dataset.carries);
  if (!carried) return;
  for (const old of target.querySelectorAll(".carried")) old.remove();
  for (const [name, value] of Object.entries(valuesOf(carried))) {
    target.append(Object.assign(element("input", "carried"), { type: "hidden", name, value }));
  }
});
