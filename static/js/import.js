// Dropping a file, and a preview that follows each change without disturbing the typing.
import { report, showErrors, takeState, toast, words } from "./status.js";

const byId = (id) => document.getElementById(id);
const openFolds = () => [...document.querySelectorAll("#import details[id][open]")].map((details) => details.id);
const unfold = (ids) => ids.forEach((id) => byId(id)?.setAttribute("open", ""));

function chooseFile(drop) {
  const input = byId("file");
  const refuse = (text) => Object.assign(byId("refusal"), { textContent: text, hidden: false });
  const send = () => {
    if (!input.files.length) return;
    if (input.files[0].size > drop.dataset.mostMb * 2 ** 20) return refuse(drop.dataset.tooLarge);
    byId("reading").hidden = false;
    input.form.requestSubmit();
  };
  const carriesFiles = (event) => event.dataTransfer.types.includes("Files");
  input.addEventListener("change", send);
  document.addEventListener("dragover", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    drop.classList.add("over");
  });
  document.addEventListener("dragleave", () => drop.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    drop.classList.remove("over");
    if (event.dataTransfer.files.length !== 1) return refuse(drop.dataset.oneFile);
    input.files = event.dataTransfer.files;
    send();
  });
  // Coming back, the same file can be chosen again.
  window.addEventListener("pageshow", () => {
    byId("reading").hidden = true;
    input.value = "";
  });
}

function followPreview(preview) {
  const form = preview.closest("form");
  const systems = () => [...preview.querySelectorAll("[data-system]")];
  let edited = false;
  let focus = null;
  let opened = [];

  function markSystems() {
    const all = byId("all-systems");
    if (!all) return;
    all.checked = systems().every((box) => box.checked);
    all.indeterminate = !all.checked && systems().some((box) => box.checked);
  }

  // Only what the preview has shown can be confirmed.
  function wait() {
    edited = true;
    preview.classList.add("waiting");
    byId("confirm").disabled = true;
  }

  preview.addEventListener("input", ({ target }) => {
    if (target.id === "all-systems") for (const box of systems()) box.checked = target.checked;
    markSystems();
    wait();
  });
  form.addEventListener("submit", (event) => {
    const button = event.submitter;
    if (button?.id === "redraw") return;
    if (button?.id === "confirm") return button.setAttribute("aria-busy", "true");
    event.preventDefault();
    if (button?.dataset.rows) byId(button.dataset.rows).value += `,${button.value}`;
    wait();
    htmx.trigger(preview, "send");
  });

  preview.addEventListener("htmx:configRequest", () => (edited = false));
  preview.addEventListener("htmx:beforeSwap", ({ detail }) => {
    // An answer to older input would undo the newer, for which another request follows.
    if (edited) return void (detail.shouldSwap = false);
    const { id, selectionStart, selectionEnd } = document.activeElement;
    focus = { id, selectionStart, selectionEnd, element: document.activeElement };
    opened = openFolds();
  });
  document.addEventListener("htmx:oobBeforeSwap", ({ detail }) => {
    const shape = detail.target.dataset.shape;
    const fresh = detail.fragment.firstElementChild ?? detail.fragment;
    if (shape && shape === (detail.fragment.dataset ?? fresh.dataset).shape) detail.shouldSwap = false;
  });
  preview.addEventListener("htmx:afterRequest", () => {
    const state = takeState();
    if (!state) return;
    unfold(opened);
    const input = focus.element.isConnected ? null : byId(focus.id);
    input?.focus({ preventScroll: true });
    if (input?.type === "text") input.setSelectionRange(focus.selectionStart, focus.selectionEnd);
    byId("leave").value = byId("take").value = byId("ignore").value = "";
    preview.classList.remove("waiting");
    markSystems();
    const homeless = showErrors(form, state.errors);
    report(homeless.length ? "offline" : "", homeless.join(" "));
  });
  markSystems();
}

// The preview lives in its form alone, so another language or theme has that form drawn again.
function keepOverPreferences(redraw) {
  unfold(redraw.value.split(" ").filter(Boolean));
  document.querySelector("form[action='/preferences']")?.addEventListener("submit", async (event) => {
    event.preventDefault();
    const body = new URLSearchParams(new FormData(event.target, event.submitter));
    const answer = await fetch("/preferences", { method: "POST", body, headers: { "HX-Request": "true" } }).catch(() => null);
    if (!answer?.ok) return toast(answer ? await answer.text() : words.unreachable);
    redraw.value = openFolds().join(" ");
    redraw.form.requestSubmit(redraw);
  });
}

if (byId("drop")) chooseFile(byId("drop"));
if (byId("import")) followPreview(byId("import"));
if (byId("redraw")) keepOverPreferences(byId("redraw"));
