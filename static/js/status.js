// The corner of the page that says whether input is saved, and the errors at the fields.

const line = document.getElementById("save-status");
export const words = JSON.parse(line.dataset.words);

export function report(state, detail = "") {
  line.dataset.state = state;
  line.textContent = state ? `${words[state]} ${detail}`.trim() : "";
}

export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function button(label, onclick, className = "small") {
  return Object.assign(element("button", className, label), { type: "button", onclick });
}

export function toast(text, ...buttons) {
  const box = document.getElementById("news");
  const close = button("×", () => box.replaceChildren(), "icon");
  close.setAttribute("aria-label", words.close);
  box.replaceChildren(element("div", "banner", element("span", "", text), ...buttons, close));
}

// What the last answer said about the form; each answer is read once.
export function takeState() {
  const carrier = document.getElementById("state");
  const state = carrier.dataset.state;
  delete carrier.dataset.state;
  return state ? JSON.parse(state) : null;
}

// Returns the messages that have no input to stand at.
export function showErrors(form, errors) {
  for (const input of form.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
  const texts = new Map([...form.querySelectorAll("[data-error]")].map((slot) => [slot, []]));
  const homeless = [];
  for (const [name, text] of Object.entries(errors)) {
    const input = document.getElementById(name);
    const slot = input?.closest("[data-field]")?.querySelector("[data-error]");
    if (!slot) {
      homeless.push(text);
      continue;
    }
    input.setAttribute("aria-invalid", "true");
    input.closest("details")?.setAttribute("open", "");
    input.closest("[data-when]")?.removeAttribute("hidden");
    texts.get(slot).push(input.dataset.label ? `${input.dataset.label}: ${text}` : text);
  }
  for (const [slot, list] of texts) {
    if (slot.textContent !== list.join(" ")) slot.textContent = list.join(" ");
  }
  // The result belongs to the last input that could be used.
  document.getElementById("result")?.classList.toggle("outdated", Object.keys(errors).length > 0);
  return homeless;
}

export const textOf = (input) => (input.type === "checkbox" ? String(input.checked) : input.value);

// The text that the page came with.
export function initialText(input) {
  if (input.type === "checkbox") return String(input.defaultChecked);
  if (!input.options) return input.type === "textarea" ? input.defaultValue : input.defaultValue.replace(/[\r\n]/g, "");
  return ([...input.options].find((option) => option.defaultSelected) ?? input.options[0])?.value ?? "";
}

export function setText(input, text) {
  if (input.type === "checkbox") input.checked = text === "true";
  else input.value = text;
}

// Change an input as typing would.
export function type(input, text) {
  setText(input, text);
  input.dispatchEvent(new Event("input", { bubbles: true }));
}
