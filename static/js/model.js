// The chosen model stays in its input, and is sent again for each answer.
import { follow, saveAs } from "./download.js";
import { showErrors } from "./status.js";

const form = document.getElementById("model");
const input = document.getElementById("file");
const result = document.getElementById("model-result");
const words = JSON.parse(input.dataset.words);
let lists = null;
let running = null;

function refuse(text) {
  showErrors(form, { file: text || words.noAnswer });
  input.focus();
}

async function show(answer) {
  const parts = await answer.formData();
  result.innerHTML = parts.get("result");
  lists = parts.get("lists");
  document.getElementById("summary").focus();
  const model = parts.get("model");
  if (model) saveAs(model, model.name);
}

// A result must never stand under the name of another file.
input.addEventListener("change", () => {
  running?.abort();
  result.replaceChildren();
  showErrors(form, {});
  lists = null;
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const { submitter } = event;
  if (submitter.value === "lists" && lists) return saveAs(lists, lists.name);
  if (running) return;
  const [file] = input.files;
  if (!file) return refuse(words.missing);
  if (file.size > input.dataset.mostMb * 2 ** 20) return refuse(words.tooLarge);
  showErrors(form, {});
  running = new AbortController();
  const options = { method: "POST", body: new FormData(form, submitter) };
  await follow(submitter, form.action, options, show, refuse, { title: words.busy, first: words.uploading, request: running });
  running = null;
});
