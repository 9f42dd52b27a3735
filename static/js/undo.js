// Undo and redo on a page that saves as it is typed. A step is put back into the inputs and saved
// like typing, so a value that someone else has stored meanwhile meets the usual conflict.
import { putBack, run, settled, withPartner } from "./autosave.js";
import { initialText, setText, textOf, toast, words } from "./status.js";

const MOST_STEPS = 200;
const byId = (id) => document.getElementById(id);
const form = document.querySelector("[data-autosave]");
const buttons = { undo: byId("undo"), redo: byId("redo") };
// The text of each input as far as the steps account for it.
const known = new WeakMap();
const done = [];
const undone = [];
// The step that further keys in the same input belong to, and the one that the next answer is about.
let typing = null;
let unsent = null;
let sent = null;
// The offer to bring back a deleted row that was there when the last step was made.
let olderOffer = null;
let recording = false;
let queue = Promise.resolve();

const offer = () => document.querySelector("#toast button");
const newerOffer = () => (offer() === olderOffer ? null : offer());
const isLive = (step) => step.overtaken || step.rows.length > 0 || [...step.texts.keys()].some(byId);
const enqueue = (task) => (queue = queue.then(settled).then(task).catch(reportError));

function showButtons() {
  for (const steps of [done, undone]) steps.splice(0, steps.length, ...steps.filter(isLive).slice(-MOST_STEPS));
  const focused = document.activeElement;
  buttons.undo.hidden = !done.length || Boolean(newerOffer());
  buttons.redo.hidden = !undone.length;
  if (focused.hidden) Object.values(buttons).find((button) => !button.hidden)?.focus();
}

// Makes a step of whatever differs from the known texts, so that all that one action did is in it.
function record(source = null, goesOn = false, rows = []) {
  const changed = [...form.querySelectorAll("[data-seen]")]
    .map((input) => [input, known.get(input) ?? initialText(input), textOf(input)])
    .filter(([, before, after]) => before !== after);
  if (!changed.length && !rows.length) return;
  const continued = goesOn && typing?.source === source && typing === done.at(-1);
  const step = continued ? typing : { source, rows, texts: new Map(), sideEffects: {}, overtaken: false };
  if (!continued) done.push(step);
  for (const [input, before, after] of changed) {
    known.set(input, after);
    const first = step.texts.get(input.id)?.before ?? before;
    if (first === after) step.texts.delete(input.id);
    else step.texts.set(input.id, { before: first, after });
  }
  typing = goesOn ? step : null;
  unsent ??= step;
  undone.length = 0;
  olderOffer = offer();
  showButtons();
}

// Once for all the inputs that a paste or a preset fills.
function recordSoon(source, goesOn) {
  if (recording) return;
  recording = true;
  queueMicrotask(() => {
    recording = false;
    record(source, goesOn);
  });
}

// `addRows` resolves to the ids of new rows; with what `fill` then enters they are one step.
export function asOneStep(addRows, fill) {
  enqueue(async () => {
    const rows = await addRows();
    fill();
    record(null, false, rows);
  });
}

// Someone else has changed this field: no step touches it again, nor removes its row.
function giveUp(name) {
  const names = byId(name) ? withPartner(byId(name)).map((input) => input.id) : [name];
  const owner = name.split(".")[1];
  for (const step of [...done, ...undone]) {
    const lost = names.filter((id) => step.texts.delete(id));
    if (lost.length || step.rows.includes(owner)) step.overtaken = true;
    if (!step.rows.includes(owner)) continue;
    step.rows = step.rows.filter((id) => id !== owner);
    for (const id of step.texts.keys()) if (id.split(".")[1] === owner) step.texts.delete(id);
  }
  typing = null;
}

function enter(step, side, focus) {
  const inputs = [...step.texts.keys()].filter((id) => !step.rows.includes(id.split(".")[1])).map(byId).filter(Boolean);
  for (const input of inputs) setText(input, step.texts.get(input.id)[side]);
  for (const input of inputs) input.dispatchEvent(new Event("input", { bubbles: true }));
  for (const input of inputs.flatMap(withPartner)) known.set(input, textOf(input));
  for (const input of inputs) input.animate({ backgroundColor: "var(--accent-soft)", offset: 0 }, 2000);
  const shown = inputs.includes(step.source) ? step.source : inputs[0];
  if (!shown) return;
  shown.closest("details")?.setAttribute("open", "");
  shown.closest(".folded")?.querySelector(".fold").click();
  // It may be off the screen, or under the result or the dock.
  const { x, y, width, height } = shown.getBoundingClientRect();
  if (document.elementFromPoint(x + width / 2, y + height / 2) !== shown) shown.scrollIntoView({ block: "center", inline: "nearest" });
  // A tap on the button must not call up the screen's keyboard.
  if (!focus) return;
  shown.focus();
  if (shown.matches("input.num")) shown.select();
}

async function undo(focus) {
  if (newerOffer()) return newerOffer().click();
  const step = done.pop();
  if (!step) return;
  typing = null;
  putBack(step.sideEffects);
  enter(step, "before", focus);
  if (step.rows.length) undone.length = 0;
  else if (step.texts.size) undone.push({ ...step, sideEffects: {}, overtaken: false });
  showButtons();
  if (step.rows.length) await run("remove_rows", step.rows.join(","));
  if (step.overtaken || step.rows.some((id) => byId(`pipe-${id}`))) toast(words.overtaken);
}

function redo(focus) {
  const step = undone.pop();
  if (!step) return;
  enter(step, "after", focus);
  if (step.texts.size) done.push((unsent = step));
  if (step.overtaken) toast(words.overtaken);
  showButtons();
}

// The browser's own undo serves text that is not saved, and a paragraph while it is being written.
function isLeftToBrowser(target, back) {
  if (!target.matches("textarea, input:not([type=checkbox], [type=radio], [type=file])")) return false;
  if (!("seen" in target.dataset)) return !(back ? done : undone).at(-1)?.source?.isSameNode(target);
  return target.matches("textarea") && (back ? typing?.source === target && typing === done.at(-1) : !undone.length);
}

if (form) {
  // On the window and deferred, to come after all that the event sets off.
  window.addEventListener("input", ({ target, isTrusted, inputType }) => {
    if (!form.contains(target) || !("seen" in target.dataset)) return;
    const byKey = isTrusted && (target.matches("textarea") || (target.matches("input:not([type=checkbox])") && inputType !== "insertFromPaste"));
    recordSoon(target, byKey);
  });
  form.addEventListener("focusout", () => (typing = null));
  form.addEventListener("autosave:adopted", ({ target, detail: { cause } }) => {
    if (cause === "command") return recordSoon(document.activeElement, false);
    known.set(target, textOf(target));
    if (cause === "theirs") giveUp(target.id);
  });
  form.addEventListener("autosave:overruled", ({ target, detail: theirs }) => {
    giveUp(target.id);
    known.set(target, theirs.text);
    record(target);
  });
  form.addEventListener("autosave:sending", () => ([sent, unsent] = [sent ?? unsent, null]));
  form.addEventListener("autosave:answered", ({ detail: state }) => {
    for (const [name, [old, now]] of Object.entries((sent && state.side_effects) ?? {})) {
      sent.sideEffects[name] = [name in sent.sideEffects ? sent.sideEffects[name][0] : old, now];
    }
    sent = null;
    // Fields that this page does not show count too.
    for (const name of Object.keys(state.fresh ?? {})) if (!byId(name)) giveUp(name);
    showButtons();
  });
  buttons.undo.addEventListener("click", () => enqueue(() => undo(false)));
  buttons.redo.addEventListener("click", () => enqueue(() => redo(false)));
  document.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (event.altKey || !((key === "z" && (event.ctrlKey || event.metaKey)) || (key === "y" && event.ctrlKey))) return;
    const back = key === "z" && !event.shiftKey;
    if (isLeftToBrowser(event.target, back)) return;
    event.preventDefault();
    enqueue(() => (back ? undo : redo)(true));
  });
}
