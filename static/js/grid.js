// Tables to type in: arrow keys and Enter move between rows, and a block of cells can be pasted.
import { run } from "./autosave.js";
import { toast, type, words } from "./status.js";
import { asOneStep } from "./undo.js";

const CELLS = "input:not([type=hidden], [data-no-paste]), select";
const rowsOf = (table) => [...table.querySelectorAll("tbody tr")].map((row) => [...row.querySelectorAll(CELLS)]).filter((row) => row.length);

function locate(input) {
  const table = input.matches(CELLS) && input.closest("[data-grid]");
  if (!table) return null;
  const rows = rowsOf(table);
  const row = rows.findIndex((cells) => cells.includes(input));
  return row < 0 ? null : { table, rows, row, column: rows[row].indexOf(input) };
}

// False if the input cannot hold the text.
function put(input, text) {
  if (!input || input.disabled) return !text;
  const lower = text.toLowerCase();
  if (input.type === "checkbox") {
    const on = /^(x|ja?|y(es)?|1|true|wahr)$/.test(lower);
    if (!on && !/^(|-|n(ein|o)?|0|false|falsch)$/.test(lower)) return false;
    text = String(on);
  } else if (input.options) {
    const option = [...input.options].find((o) => [o.value, o.text].some((name) => name.toLowerCase() === lower));
    if (!option && !(text && input.name.endsWith(".series"))) return false;
    // An unknown series is shown and refused like a wrong DN, lest the DN count in the old series.
    text = (option ?? input.appendChild(new Option(text, text))).value;
  }
  type(input, text);
  return true;
}

function fill({ rows, row, column }, lines) {
  const taken = lines.flatMap((line, down) =>
    line.split("\t").map((cell, across) => put(rows[row + down]?.[column + across], cell.trim())));
  const leftOver = taken.filter((done) => !done).length;
  if (leftOver) toast(`${words.leftOver} ${leftOver}`);
}

document.addEventListener("keydown", (event) => {
  const arrows = event.target.options ? {} : { ArrowDown: 1, ArrowUp: -1 };
  const step = { ...arrows, Enter: event.shiftKey ? -1 : 1 }[event.key];
  const at = step && locate(event.target);
  if (!at) return;
  event.preventDefault();
  let row = at.row + step;
  while (at.rows[row]?.[at.column]?.disabled) row += step;
  at.rows[row]?.[at.column]?.focus();
});

document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").replace(/(\r?\n)+$/, "");
  const at = /[\t\n]/.test(text) && locate(event.target);
  if (!at) return;
  event.preventDefault();
  const lines = text.split(/\r?\n/);
  const missing = Math.min(at.row + lines.length, Number(at.table.dataset.mostRows ?? 0)) - at.rows.length;
  if (missing <= 0) return fill(at, lines);
  asOneStep(async () => {
    const pipes = () => [...at.table.querySelectorAll("[data-pipe]")].map((row) => row.dataset.pipe);
    const before = pipes();
    await run("add_rows", missing);
    return pipes().filter((id) => !before.includes(id));
  }, () => fill({ ...at, rows: rowsOf(at.table) }, lines));
});
