// On a phone, a long form folds and a wide table becomes blocks. See static/css/phone.css.
const PHONE = matchMedia("(max-width: 36rem)");
const FEWEST_FOLDED_CARDS = 3;
const LONGEST_SHORT_TEXT = 13;
const opened = new Map();
let wasPhone = PHONE.matches;
let inView = null;

const cards = () => [...document.querySelectorAll(":is(.workspace > div, .survey #autosave) .card:has(> h2):has(.field, .worked, .measure, .gallery)")];

// What a folded card holds, so that no value works unseen.
function gist(card) {
  const texts = [...card.querySelectorAll(".field :is(input, select)")].map((input) => {
    if (input.closest("[hidden], details:not([open])") || ["", "0"].includes(input.value)) return "";
    if (input.type === "checkbox") return input.checked ? input.labels[0]?.textContent : "";
    if (input.tagName === "SELECT") return input.selectedOptions[0]?.text;
    if (!input.matches(".num")) return input.type === "text" ? input.value : "";
    const unit = input.closest(".with-unit")?.querySelector("span")?.textContent.trim();
    return unit ? `${input.value} ${unit}` : `${input.labels[0]?.textContent ?? ""} ${input.value}`;
  });
  return card.querySelector("#build-up")?.textContent ?? texts.filter(Boolean).join(" · ");
}

function needsAnswer(card) {
  const empty = [...card.querySelectorAll("[aria-required=true], [required]")].filter((input) => !input.value);
  return [...empty, ...card.querySelectorAll("[aria-invalid=true]")].some((input) => !input.closest("[hidden]"));
}

function withButton(card) {
  const heading = card.querySelector(":scope > h2");
  if (!heading.querySelector(".fold")) {
    // Not a <button>, which a reader's disabled form would switch off.
    const button = Object.assign(document.createElement("span"), { className: "fold", role: "button", tabIndex: 0 });
    button.appendChild(document.createElement("span")).append(...heading.childNodes);
    heading.append(button);
    heading.after(Object.assign(document.createElement("div"), { className: "gist" }));
  }
  return heading.querySelector(".fold");
}

function fold() {
  const all = cards();
  const isLong = all.filter((card) => card.querySelector(".field")).length >= FEWEST_FOLDED_CARDS;
  all.forEach((card, index) => {
    if (!isLong && !card.querySelector(".worked")) return;
    if (needsAnswer(card)) opened.set(index, true);
    const isOpen = opened.get(index) ?? (isLong && index === 0);
    withButton(card).ariaExpanded = isOpen;
    card.classList.toggle("folded", !isOpen);
    card.querySelector(".gist").textContent = gist(card);
  });
}

function stack(table) {
  const names = [...table.tHead.rows].at(-1).cells;
  const texts = [...table.querySelectorAll("tbody td:not(.num, [colspan], :has(*))")];
  const wordy = new Set(texts.filter((cell) => cell.textContent.length > LONGEST_SHORT_TEXT).map((cell) => cell.cellIndex));
  for (const row of table.querySelectorAll("tbody tr")) {
    for (const cell of row.querySelectorAll("td:not([colspan])")) {
      const head = names[cell.cellIndex];
      const unit = (!cell.querySelector("input") && head.querySelector("small")?.textContent) || "";
      const name = head.textContent.trim();
      if (name) cell.dataset.label = name.slice(0, name.length - unit.length).trim();
      if (unit) cell.dataset.unit = unit;
      cell.classList.toggle("wordy", wordy.has(cell.cellIndex));
    }
  }
  table.classList.add("stacked");
}

function arrange() {
  if (!PHONE.matches) return;
  fold();
  for (const table of document.querySelectorAll("[data-stacks] table:not(.stacked)")) {
    if (table.offsetWidth > table.parentElement.clientWidth) stack(table);
  }
}

function reveal() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  const index = cards().findIndex((card) => card.contains(target));
  if (index < 0 || !PHONE.matches) return;
  opened.set(index, true);
  arrange();
  target.scrollIntoView();
}

function notePlace() {
  // Turning scrolls too, before it is announced.
  if (PHONE.matches === wasPhone) inView = scrollY ? document.elementFromPoint(innerWidth / 2, innerHeight / 2) : null;
}

// Turning folds or unfolds the cards. What was being typed in or read stays open and in view.
function turn() {
  wasPhone = PHONE.matches;
  const holds = (element) => cards().findIndex((card) => card.contains(element));
  for (const index of [document.activeElement, inView].map(holds)) if (index >= 0) opened.set(index, true);
  arrange();
  if (holds(inView) >= 0) inView.scrollIntoView({ block: "center" });
}

function toggle(event) {
  const button = event.target.closest(".fold");
  if (!button || !PHONE.matches || (event.key && !["Enter", " "].includes(event.key))) return;
  event.preventDefault();
  opened.set(cards().indexOf(button.closest(".card")), button.ariaExpanded !== "true");
  arrange();
}

document.addEventListener("click", toggle);
document.addEventListener("keydown", toggle);
// After the other scripts have marked the wrong fields.
document.addEventListener("htmx:afterRequest", () => requestAnimationFrame(arrange));
document.addEventListener("htmx:oobAfterSwap", arrange);
addEventListener("hashchange", reveal);
addEventListener("scroll", notePlace, { passive: true });
PHONE.addEventListener("change", turn);
arrange();
reveal();
