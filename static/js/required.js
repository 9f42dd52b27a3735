// The star of required fields is explained once a page, under the first group that shows one.
import { element, words } from "./status.js";

const legend = element("p", "required-legend", words.required);
// A screen reader announces each field as required.
legend.ariaHidden = "true";

function explain() {
  const first = [...document.querySelectorAll(".fields .field [aria-required]")].find((input) => !input.closest("[hidden], details:not([open])"));
  const group = first?.closest(".fields");
  if (!group) legend.remove();
  else if (legend.parentElement !== group) group.append(legend);
}

explain();
for (const name of ["change", "htmx:afterSettle"]) window.addEventListener(name, explain);
window.addEventListener("toggle", explain, true);
