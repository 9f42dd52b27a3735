// A file that takes a while: the page shows how far it is and lets it be cancelled, and stays
// where it is if the file cannot be made. app/web/long_downloads.py describes the answer.
import { button, element, toast, words } from "./status.js";

const PROGRESS = "application/vnd.kaltplan.progress";
const NEWLINE = 10;

// Each download has a banner of its own, which other news does not replace.
const banners = element("div", "");
banners.id = "downloads";
banners.setAttribute("role", "status");
document.getElementById("news").before(banners);

function showBanner(title, first) {
  const detail = element("div", "hint", first);
  detail.setAttribute("aria-live", "off");
  const banner = element("div", "banner", element("div", "", title, detail));
  banners.append(banner);
  return { banner, detail };
}

export function saveAs(blob, name) {
  const link = Object.assign(element("a", ""), { href: URL.createObjectURL(blob) });
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// Hands each line of progress to `show`, and returns the answer that follows them.
async function unwrap(answer, show) {
  if (answer.headers.get("Content-Type") !== PROGRESS) return answer;
  const reader = answer.body.getReader();
  const body = [];
  let head = null;
  let line = [];
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    let at = 0;
    while (!head && at < read.value.length) {
      const byte = read.value[at++];
      line.push(byte);
      if (byte !== NEWLINE) continue;
      const fields = JSON.parse(new TextDecoder().decode(new Uint8Array(line)));
      line = [];
      if (fields.status) head = fields;
      else show(fields);
    }
    body.push(read.value.subarray(at));
  }
  const blob = new Blob(body);
  if (!head || blob.size < Number(head.headers["content-length"])) throw new TypeError("cut off");
  return new Response(blob, head);
}

// Makes a request under a banner, and hands a good answer to `take`. `control` is busy meanwhile.
export async function follow(control, url, options, take, complain, { title = words.busy, first = "", request = new AbortController() } = {}) {
  if (control.ariaBusy === "true") return;
  control.ariaBusy = "true";
  document.getElementById("news").replaceChildren();
  const { banner, detail } = showBanner(title, first);
  const abort = () => request.abort();
  window.addEventListener("pagehide", abort);
  const show = ({ text, cancel }) => {
    detail.textContent = text;
    if (cancel) banner.append(button(cancel, abort));
  };
  try {
    const headers = { "HX-Request": "true", "Kaltplan-Progress": "true" };
    const answer = await unwrap(await fetch(url, { ...options, headers, signal: request.signal }), show);
    if (!answer.ok) throw new Error(await answer.text());
    await take(answer);
  } catch (error) {
    if (!request.signal.aborted) complain(error instanceof TypeError ? "" : error.message);
  } finally {
    window.removeEventListener("pagehide", abort);
    if (banner.contains(document.activeElement)) control.focus();
    banner.remove();
    control.ariaBusy = "false";
  }
}

function download(control, url) {
  const name = (answer) => decodeURIComponent(answer.headers.get("Content-Disposition").split("UTF-8''")[1]);
  const take = async (answer) => saveAs(await answer.blob(), name(answer));
  follow(control, url, {}, take, (cause) => toast(`${words.noFile} ${cause}`));
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-download]");
  if (!link || event.defaultPrevented) return;
  event.preventDefault();
  download(link, link.href);
});

window.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.matches("[data-download]") || event.defaultPrevented) return;
  event.preventDefault();
  download(form.querySelector("button"), `${form.action}?${new URLSearchParams(new FormData(form))}`);
});

// Issuing a revision renders its PDFs before it is stored.
window.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.matches("[action$='/revisions']") || event.defaultPrevented) return;
  event.preventDefault();
  const options = { method: "POST", body: new URLSearchParams(new FormData(form)) };
  const take = (answer) => {
    form.reset();
    location.assign(answer.headers.get("HX-Redirect"));
  };
  const complain = (cause) => toast(cause || words.noAnswer, button(words.reload, () => location.reload()));
  follow(form.querySelector("button.primary"), form.action, options, take, complain);
});
