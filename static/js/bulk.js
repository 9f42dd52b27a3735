// Ticking rows of a grid for a change to many at once. Shift ticks a range.

const bulk = document.getElementById("bulk");
const boxes = [...document.querySelectorAll("[name=ticked]")];
let last = null;

function count() {
  const option = document.querySelector("#scope [value=ticked]");
  option.textContent = `${option.dataset.text} (${boxes.filter((box) => box.checked).length})`;
}

// An item's row offers the dimensions of its shape. A save may bring a shape that someone else chose.
function followShapes() {
  for (const input of document.querySelectorAll("[data-shapes]")) {
    input.disabled = !input.dataset.shapes.split(" ").includes(input.closest("tr").querySelector("select").value);
  }
}

document.addEventListener("input", ({ target }) => target.name?.endsWith(".shape") && followShapes());
document.addEventListener("htmx:afterRequest", () => setTimeout(followShapes));

if (bulk) {
  document.addEventListener("click", ({ target, shiftKey }) => {
    const index = boxes.indexOf(target);
    let range = [];
    if ("ticksAll" in target.dataset) range = boxes.filter((box) => target.closest("table").contains(box));
    else if (index < 0) return;
    else if (shiftKey && last !== null) range = boxes.slice(Math.min(index, last), Math.max(index, last) + 1);
    for (const box of range) box.checked = target.checked;
    last = index < 0 ? null : index;
    count();
  });
  // The table has followed every save, so its revision is the one that the planner has seen.
  bulk.addEventListener("formdata", ({ formData }) => {
    const table = document.getElementById("autosave");
    if (table) formData.set("revision", table.dataset.revision);
  });
  count();
}
