// Where the lists of topics and headings stand above the text, they start folded.
const narrow = matchMedia("(max-width: 50rem)");
function fold() {
  for (const list of document.querySelectorAll("[data-folds]")) list.open = !narrow.matches;
}
fold();
narrow.addEventListener("change", fold);

// The server never sees the anchor, which a change of language or theme is to keep.
document.addEventListener("submit", ({ target }) => {
  for (const input of target.querySelectorAll("[data-here]")) {
    input.value = location.pathname + location.search + location.hash;
  }
});
