// Keeps the dashboard current, and sends its buttons to the API.
"use strict";

const main = document.querySelector("main"), toast = document.querySelector("#toast");
let shown = null, isOffline = false;

function say(message) {
  toast.textContent = message ?? "";
  toast.hidden = !message;
}

function ask(path, method = "GET", headers = {}) {
  const key = sessionStorage.getItem("key");
  return fetch(path, { method, cache: "no-store", headers: { ...headers, ...key && { Authorization: `Bearer ${key}` } } });
}

function askForKey(message) {
  if (document.querySelector("#key")) return;
  const form = Object.assign(document.createElement("form"), { id: "key", className: "controls" });
  const input = element(element(form, "label", { textContent: `${message} ` }), "input", { type: "password", autocomplete: "off" });
  element(form, "button", { textContent: "Use this key" });
  form.onsubmit = event => {
    event.preventDefault();
    sessionStorage.setItem("key", input.value.trim());
    form.remove();
    refresh();
  };
  document.querySelector("header").append(form);
}

async function refresh() {
  try {
    const reply = await ask("dashboard", "GET", shown ? { "If-None-Match": shown } : {});
    if (isOffline) say(null);
    isOffline = false;
    if (reply.status === 401) return askForKey("Key to read or write:");
    if (reply.status !== 200 || document.activeElement?.tagName === "SELECT") return;

    // The server escaped this. Holding the height keeps the reader's place while the charts redraw.
    const content = await reply.text();
    shown = reply.headers.get("ETag");
    main.style.minHeight = `${main.offsetHeight}px`;
    main.querySelectorAll(".js-plotly-plot").forEach(area => Plotly.purge(area));
    main.innerHTML = content;
    await drawCharts();
    main.style.minHeight = "";
  } catch {
    isOffline = true;
    say("The service does not answer. What you see may be out of date.");
  }
}

main.addEventListener("change", event => event.target.blur());
main.addEventListener("click", async ({ target }) => {
  if (!target.dataset.post) return;
  target.disabled = true;
  const reply = await ask(target.dataset.post, "POST").catch(() => null);
  target.disabled = false;
  if (reply?.status === 401 || reply?.status === 403) return askForKey("Key to write:");
  say(!reply ? "The service does not answer, so the order may not have been recorded." : reply.ok ? null : (await reply.json()).detail);
  refresh();
});

(async function poll() {
  await refresh();
  setTimeout(poll, 1500);
})();
