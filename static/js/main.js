import "./autosave.js";
import "./preview.js";
import "./widgets.js";
import "./grid.js";
import "./download.js";
import "./plain-forms.js";
import { report } from "./status.js";

// A failed request must never pass in silence. Forms that save say more themselves.
for (const name of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(name, ({ detail }) => {
    if (!detail.elt.matches("[data-autosave]")) report("offline", detail.xhr.responseText.slice(0, 300));
  });
}
