// Inputs that depend on one another, and the choice of the pipe that the result shows.
import { textOf, type } from "./status.js";

const byId = (id) => document.getElementById(id);
const targetsOf = (preset) => preset.dataset.fills.split("|").map(byId);
const holds = (id, values) => JSON.parse(values).includes(textOf(byId(id)));

function follow() {
  for (const group of document.querySelectorAll("[data-when]")) {
    const { when, values, or, orValues } = group.dataset;
    const otherHolds = or && (orValues === "[]" ? textOf(byId(or)) : holds(or, orValues));
    group.hidden = !(holds(when, values) || otherHolds);
  }
  for (const preset of document.querySelectorAll("[data-fills]")) {
    const typed = targetsOf(preset).map((input) => input.value.trim()).join("|");
    if (preset.value !== typed) preset.value = [...preset.options].some((o) => o.value === typed) ? typed : "";
  }
}

function show(pipeId) {
  const shown = byId("shown");
  if (!shown || shown.value === pipeId) return;
  shown.value = pipeId;
  if (shown.closest("fieldset").disabled) location.search = `?shown=${pipeId}`;
  else htmx.trigger(shown.form, "send");
}

document.addEventListener("input", ({ target }) => {
  if (target.dataset.fills) {
    const texts = target.value.split("|");
    const inputs = targetsOf(target);
    if (!target.value) return;
    inputs.forEach((input, index) => (input.value = texts[index]));
    inputs.forEach((input) => type(input, input.value));
  }
  // In the quick sizing, a medium that still holds a service's starting value follows the service.
  const starts = JSON.parse(target.closest("[data-starts]")?.dataset.starts ?? "{}");
  if (target.value in starts && Object.values(starts).includes(byId("medium_c").value)) byId("medium_c").value = starts[target.value];
  if (target.dataset.clears && target.value.trim()) byId(target.dataset.clears).value = "";
  follow();
});
document.addEventListener("change", ({ target }) => target.dataset.fills || follow());

document.addEventListener("focusin", ({ target }) => {
  const row = target.closest("[data-pipe]");
  if (row && !target.dataset.command) show(row.dataset.pipe);
  if (target.matches("input.num")) target.select();
});

document.addEventListener("click", ({ target }) => {
  const pressed = target.closest("[data-show], [data-sets], [data-keeps-shown]");
  if (!pressed) return;
  if (pressed.dataset.show) show(pressed.dataset.show);
  else if (pressed.dataset.sets) type(byId(pressed.dataset.sets), pressed.value);
  else if (byId("shown").value) pressed.search = `?shown=${byId("shown").value}`;
});
