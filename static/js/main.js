import "./autosave.js";
import "./preview.js";
import "./widgets.js";
import "./grid.js";
import "./undo.js";
import "./required.js";
import "./download.js";
import "./plain-forms.js";
import "./phone.js";
import { initialText, report, textOf, type } from "./status.js";

// Some browsers show a page before its scripts have run. What was entered by then is entered again,
// once htmx listens too. A preset goes first: it fills other inputs, and is reset by their events.
document.addEventListener("DOMContentLoaded", () => {
  const early = [...document.querySelectorAll("main :is(input:not([type=hidden], [type=file], [type=radio]), select, textarea)")]
    .filter((input) => textOf(input) !== initialText(input))
    .sort((one, other) => ("fills" in other.dataset) - ("fills" in one.dataset));
  for (const [input, text] of early.map((one) => [one, textOf(one)])) type(input, text);
});

// A failed request must never pass in silence. Forms that save say more themselves.
for (const name of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(name, ({ detail }) => {
    if (!detail.elt.matches("[data-autosave]")) report("offline", detail.xhr.responseText.slice(0, 300));
  });
}
