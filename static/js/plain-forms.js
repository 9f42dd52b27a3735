// A form that is sent with a button does not lose what was typed into it either.
import { toast, words } from "./status.js";

const TYPED = "textarea, input:not([type=hidden], [type=checkbox], [type=password], [type=file])";
const isPlain = (form) => form.method === "post" && form.getAttribute("action") !== "/sign-in" && !form.matches("[hx-post]");
const holdsInput = (form) => [...form.querySelectorAll(TYPED)].some((input) => input.value !== input.defaultValue);
let cleared = null;

// Before it is sent, make sure that the server, the database and the sign-in are still there.
window.addEventListener("submit", async (event) => {
  const form = event.target;
  if (event.defaultPrevented || cleared === form || !isPlain(form) || !holdsInput(form)) return;
  event.preventDefault();
  const { submitter } = event;
  const answer = await fetch("/ready", { headers: { "HX-Request": "true" } }).catch(() => null);
  if (!answer?.ok) return toast(answer ? await answer.text() : words.unreachable);
  cleared = form;
  form.requestSubmit(submitter);
});

window.addEventListener("beforeunload", (event) => {
  const unsent = (form) => isPlain(form) && !form.matches(".one-line, #bulk") && holdsInput(form);
  if (!cleared && [...document.forms].some(unsent)) event.preventDefault();
});
window.addEventListener("pageshow", () => (cleared = null));
