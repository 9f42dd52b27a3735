// The page's half of saving as one types; app/web/autosave.py is the other and has the protocol.
import { button, element, initialText, report, setText, showErrors, takeState, textOf, toast, type, words } from "./status.js";

const RETRY_MS = 2000;
const SLOW_MS = 5000;
const FIRST_PATIENCE_MS = 20000;
const MOST_PATIENCE_MS = 120000;
const form = document.querySelector("[data-autosave]");
const savedText = new WeakMap();
const textAtFocus = new WeakMap();
// The texts of each input that were sent without an answer: any of them may have been stored.
const tried = new Map();
// The conflicts of the last answer, by input.
let disputed = new Map();
let sentBefore = new Map();
let undone = {};
let sentUndone;
const whenRun = new WeakMap();
let whenSettled = [];
let typedAhead = null;
let sent = new Map();
let commands = [];
let waiting = false;
let busy = false;
let leave = null;
let sentCommand;
let failing = false;
let patience = FIRST_PATIENCE_MS;
let timers = [];

const storedText = (input) => savedText.get(input) ?? initialText(input);
const isDirty = (input) => textOf(input) !== storedText(input) || tried.has(input);
const dirtyInputs = () => [...form.querySelectorAll("[data-seen]")].filter(isDirty);
const send = () => htmx.trigger(form, "send");
const after = (ms, task) => timers.push(setTimeout(task, ms));
const randomId = () => [...crypto.getRandomValues(new Uint8Array(8))].map((n) => n.toString(16).padStart(2, "0")).join("");

const tell = (name, detail, target = form) => target.dispatchEvent(new CustomEvent(`autosave:${name}`, { bubbles: true, detail }));
// DN and outer diameter: typing one empties the other.
export const withPartner = (input) => [input, document.getElementById(input.dataset.clears)].filter(Boolean);

// Sends what is waiting, and resolves once that is answered or has failed.
export function settled() {
  if (failing || !(waiting || busy || commands.length)) return Promise.resolve();
  if (!busy) send();
  return new Promise((resolve) => whenSettled.push(resolve));
}

// Resolves once the command has been answered, however long that takes.
export function run(name, value) {
  const command = { [name]: value, command_id: randomId() };
  commands.push(command);
  send();
  return new Promise((resolve) => whenRun.set(command, resolve));
}

// Have the next save take back what had followed from an edit.
export function putBack(sideEffects) {
  undone = { ...undone, ...sideEffects };
}

function settle() {
  whenSettled.splice(0).forEach((resolve) => resolve());
}

function clearTimers() {
  timers.forEach(clearTimeout);
  timers = [];
}

function unsaved() {
  const sources = [...form.querySelectorAll("[data-source]")].map((b) => document.getElementById(b.dataset.source));
  return dirtyInputs().length > 0 || commands.length > 0 || sources.some(isDirty);
}

function fail() {
  failing = true;
  report("failed");
  settle();
}

// A request that hangs is given up and sent again, with more time in case the server is only slow.
function giveUp() {
  patience = Math.min(2 * patience, MOST_PATIENCE_MS);
  htmx.trigger(form, "htmx:abort");
}

// `cause` is "theirs", "followed" or "command".
function adopt(input, { text, seen }, cause = "theirs") {
  setText(input, text);
  savedText.set(input, textOf(input));
  textAtFocus.delete(input);
  input.dataset.seen = seen;
  tell("adopted", { cause }, input);
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

function readable(input, text) {
  if (input.type === "checkbox") return text === "true" ? words.yes : words.no;
  return [...(input.options ?? [])].find((option) => option.value === text)?.text ?? (text || words.empty);
}

function conflictBox(input, theirs) {
  const label = input.getAttribute("aria-label") ?? input.labels[0].textContent;
  const keep = () => {
    input.dataset.seen = theirs.seen;
    savedText.set(input, theirs.text);
    disputed.delete(input);
    tell("overruled", theirs, input);
    input.focus();
    send();
  };
  const take = () => {
    adopt(input, theirs);
    input.focus();
    send();
  };
  return element(
    "div", "conflict",
    element("p", "", element("strong", "", label), ` – ${theirs.who}`),
    element("p", "", `${words.theirs} `, element("strong", "", readable(input, theirs.text)),
      ` · ${words.mine} `, element("strong", "", readable(input, textOf(input)))),
    element("p", "actions", button(words.keep, keep), button(words.take, take)),
  );
}

function* withInputs(byName) {
  for (const [name, value] of Object.entries(byName ?? {})) {
    const input = document.getElementById(name);
    if (input) yield [input, value];
  }
}

function showOutputs() {
  const outputs = document.getElementById("outputs");
  for (const { dataset, value } of outputs.children) {
    const target = document.getElementById(dataset.textOf ?? dataset.placeholderOf ?? dataset.focus);
    if (!target) continue;
    if (dataset.textOf) target.textContent = value;
    else if (dataset.placeholderOf) target.placeholder = value;
    else {
      target.focus();
      if (typedAhead && target.matches("input")) type(target, typedAhead);
      typedAhead = null;
    }
  }
  outputs.replaceChildren();
}

function apply(state) {
  form.dataset.revision = state.revision;
  for (const [input, seen] of withInputs(state.saved)) {
    input.dataset.seen = seen;
    savedText.set(input, (state.restored?.includes(input.name) ? sentBefore : sent).get(input));
  }
  for (const [input, value] of withInputs(state.filled)) {
    // What was typed since the request left is newer than what followed from it.
    const followed = input.name in (state.followed ?? {});
    if (followed && isDirty(input)) input.dataset.seen = value.seen;
    else adopt(input, value, sentCommand && !followed ? "command" : "followed");
    if (followed) input.animate({ backgroundColor: "var(--warn-soft)", offset: 0 }, 4000);
  }
  for (const [id, is] of Object.entries(state.proposed ?? {})) document.getElementById(id)?.toggleAttribute("hidden", !is);
  const elsewhere = Object.entries(state.followed ?? {}).filter(([name]) => !document.getElementById(name));
  if (elsewhere.length) toast(elsewhere.map(([, text]) => text).join(" "));
  for (const [input, theirs] of withInputs(state.fresh)) {
    if (isDirty(input) || sent.has(input) || input.dataset.seen === theirs.seen) continue;
    adopt(input, theirs);
    input.classList.add("refreshed");
    toast(`${theirs.who} ${words.fresh}`);
  }
  if (state.rearranged) toast(`${state.rearranged} ${words.rearranged}`, button(words.reload, () => location.reload()));
  const conflicts = [...withInputs(state.conflicts)];
  // Who takes their own input back is shown the value that it ran into.
  for (const [input, theirs] of disputed) {
    if (!isDirty(input) && !sent.has(input) && !(input.name in (state.fresh ?? {}))) adopt(input, theirs);
  }
  disputed = new Map(conflicts);
  tell("answered", state);
  document.getElementById("conflicts").replaceChildren(...conflicts.map((pair) => conflictBox(...pair)));
  const homeless = showErrors(form, state.errors);
  for (const [input] of conflicts) input.setAttribute("aria-invalid", "true");
  showOutputs();
  if (conflicts.length) report("conflict");
  else if (Object.keys(state.errors).length) report("invalid", homeless.join(" "));
  else if (waiting) report("saving");
  else if (sent.size || state.own || document.getElementById("save-status").dataset.state) report("saved");
}

function configure({ detail }) {
  clearTimers();
  after(SLOW_MS, fail);
  after(patience, giveUp);
  waiting = false;
  busy = true;
  sent = new Map(dirtyInputs().map((input) => [input, textOf(input)]));
  const values = { revision: form.dataset.revision };
  for (const input of form.querySelectorAll("input[type=hidden]")) values[input.name] = input.value;
  for (const [input, text] of sent) {
    values[input.name] = text;
    values[`seen:${input.name}`] = input.dataset.seen;
    if (tried.has(input)) values[`tried:${input.name}`] = JSON.stringify([...tried.get(input)]);
  }
  const typedIn = [...sent.keys()].flatMap(withPartner).filter((input) => (textAtFocus.get(input) ?? storedText(input)) !== storedText(input));
  sentBefore = new Map(typedIn.map((input) => [input, textAtFocus.get(input)]));
  for (const [input, text] of sentBefore) {
    values[`before:${input.name}`] = text;
    values[`seen:${input.name}`] = input.dataset.seen;
  }
  sentUndone = undone;
  if (Object.keys(undone).length) values.undone = JSON.stringify(undone);
  tell("sending");
  [sentCommand] = commands;
  detail.parameters = { ...values, ...sentCommand };
}

function finish({ detail: { xhr } }) {
  busy = false;
  clearTimers();
  const state = takeState();
  const passing = !state && (xhr.status === 0 || xhr.status >= 500);
  const again = passing || xhr.status === 401;
  failing = false;
  if (sentCommand && !again) whenRun.get(commands.shift())?.();
  if (!again && undone === sentUndone) undone = {};
  if (state) {
    tried.clear();
    patience = FIRST_PATIENCE_MS;
    document.getElementById("save-again")?.parentElement.remove();
    apply(state);
    // The answer that showed what the command did is lost.
    if (state.repeated && !leave && !unsaved()) location.reload();
  } else if (passing) {
    for (const [input, text] of sent) tried.set(input, (tried.get(input) ?? new Set()).add(text));
    fail();
    if (xhr.status === 507) report("refused", xhr.responseText.slice(0, 300));
  } else {
    report("refused", xhr.responseText.slice(0, 300));
    if (!again && unsaved()) toast(words.kept, Object.assign(button(words.again, send), { id: "save-again" }));
  }
  if (again) after(RETRY_MS, send);
  if (!state || !(waiting || commands.length)) settle();
  if (state && (commands.length || (leave && waiting))) setTimeout(send);
  else if (leave) {
    const go = leave;
    leave = null;
    go();
  }
}

// Leaving waits for the save. If something still is not saved, the browser asks.
function holdBack(event, go) {
  if (!waiting && !busy) return;
  event.preventDefault();
  leave = go;
  if (!busy) send();
}

if (form) {
  form.addEventListener("input", ({ target, isTrusted }) => {
    if (!("seen" in target.dataset)) return;
    // A wrong pasted cell must not bring back the text from before some earlier typing.
    if (!isTrusted) withPartner(target).forEach((input) => textAtFocus.delete(input));
    waiting = true;
    target.classList.remove("refreshed");
    if (!failing) report("saving");
  });
  form.addEventListener("focusin", ({ target }) => {
    if (!("seen" in target.dataset) || target.ariaInvalid) return;
    for (const input of withPartner(target)) textAtFocus.set(input, storedText(input));
  });
  // What is typed while a new row is on its way goes into that row.
  form.addEventListener("keydown", ({ key, target }) => {
    if (typedAhead !== null && target.dataset.command && /^\S$/.test(key)) typedAhead += key;
  });
  form.addEventListener("paste", ({ target }) => {
    setTimeout(() => target.id && form.querySelector(`[data-source="${CSS.escape(target.id)}"]`)?.click());
  });
  form.addEventListener("change", ({ target }) => {
    if ("runs" in target.dataset) form.querySelector(`[data-source="${CSS.escape(target.id)}"]`).click();
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("htmx:configRequest", (event) => event.target === form && configure(event));
  form.addEventListener("htmx:afterRequest", (event) => event.target === form && finish(event));
  document.addEventListener("click", (event) => {
    const command = event.target.closest("[data-command]");
    const link = event.target.closest("a[href]:not([href^='#'])");
    if (command) {
      // The second click of a double click would hit the row that has moved up.
      if (event.detail > 1 && command.value) return;
      typedAhead = "";
      const source = document.getElementById(command.dataset.source) ?? command;
      savedText.set(source, source.value);
      commands.push({ [command.dataset.command]: source.value, command_id: randomId() });
      send();
    } else if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
      holdBack(event, () => link.click());
    }
  }, true);
  document.addEventListener("submit", (event) => {
    if (event.target !== form) holdBack(event, () => event.target.requestSubmit(event.submitter));
  });
  window.addEventListener("beforeunload", (event) => {
    if (unsaved()) event.preventDefault();
  });
}
