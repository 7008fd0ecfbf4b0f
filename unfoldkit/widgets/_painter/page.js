// Run a widget in a page of its own, with a stand-in for the kernel's model.

// Python joins this file to one that exports `render`: view.js or practice.js.
import { render } from "./view.js";

const saved = JSON.parse(document.getElementById("unfoldkit-state")?.textContent ?? "{}");
for (const name in saved) {
  if (typeof saved[name] !== "string") continue;
  saved[name] = Uint8Array.from(atob(saved[name]), (letter) => letter.charCodeAt(0));
}
const changes = new EventTarget();

// Follow the theme of a site around the page where it can be read, and otherwise the system's.
const site = window.frameElement?.ownerDocument;
const darkSystem = matchMedia("(prefers-color-scheme: dark)");
function followTheme() {
  const named = [site?.documentElement.dataset.theme, site?.body.dataset.theme];
  const lab = { true: "light", false: "dark" }[site?.body.dataset.jpThemeLight ?? ""];
  const theme = [...named, lab].find((name) => name === "light" || name === "dark");
  document.documentElement.dataset.theme = theme ?? (darkSystem.matches ? "dark" : "light");
}
followTheme();
darkSystem.addEventListener("change", followTheme);
for (const element of site ? [site.documentElement, site.body] : []) {
  new MutationObserver(followTheme).observe(element, { attributes: true });
}

await render({
  el: document.body,
  model: {
    get: (name) => saved[name],
    set(name, value) {
      if (saved[name] === value) return;
      saved[name] = value;
      changes.dispatchEvent(new Event(`change:${name}`));
    },
    save_changes() {},
    on: (event, listener) => changes.addEventListener(event, listener),
    off: (event, listener) => changes.removeEventListener(event, listener),
  },
});

new ResizeObserver(() => {
  const height = Math.ceil(document.body.getBoundingClientRect().height);
  /** @type {HTMLElement | null} */ (window.frameElement)?.style.setProperty(
    "height",
    `${height}px`,
  );
  if (window.parent !== window) window.parent.postMessage({ unfoldkit: "height", height }, "*");
}).observe(document.body);
