// A file that takes a while: the page says so, and stays where it is if the file cannot be made.
import { element, toast, words } from "./status.js";

function save(blob, disposition) {
  const link = Object.assign(element("a", ""), { href: URL.createObjectURL(blob) });
  link.download = decodeURIComponent(disposition.split("UTF-8''")[1]);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[data-download]");
  if (!link || event.defaultPrevented) return;
  event.preventDefault();
  if (link.ariaBusy === "true") return;
  link.ariaBusy = "true";
  toast(words.busy);
  try {
    const answer = await fetch(link.href, { headers: { "HX-Request": "true" } });
    if (!answer.ok) throw new Error(await answer.text());
    save(await answer.blob(), answer.headers.get("Content-Disposition"));
    document.getElementById("news").replaceChildren();
  } catch (error) {
    toast(`${words.noFile} ${error instanceof TypeError ? "" : error.message}`);
  } finally {
    link.ariaBusy = "false";
  }
});
