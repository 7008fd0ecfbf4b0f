// Run a widget in a page of its own, with a stand-in for the kernel's model.

// Python joins this file to one that exports `render`: view.js or practice.js.
import { render } from "./view.js";

const saved = JSON.parse(document.getElementById("unfoldkit-state")?.textContent ?? "{}");
for (const name in saved) {
  if (typeof saved[name] !== "string") continue;
  saved[name] = Uint8Array.from(atob(saved[name]), (letter) => letter.charCodeAt(0));
}
const changes = new EventTarget();

// A page of its own follows the system's theme. In a frame it follows the site around it, and is
// light where that cannot be read.
const frame = window.frameElement;
const site = frame?.ownerDocument;
const darkSystem = matchMedia("(prefers-color-scheme: dark)");
function isDark() {
  if (!frame || !site) return window.parent === window && darkSystem.matches;
  const named = [site.documentElement.dataset.theme, site.body.dataset.theme];
  const lab = { true: "light", false: "dark" }[site.body.dataset.jpThemeLight ?? ""];
  const theme = [...named, lab].find((name) => name === "light" || name === "dark");
  if (theme) return theme === "dark";
  // A site that names no theme is dark if its text is light.
  const [red, green, blue] = (getComputedStyle(frame).color.match(/[\d.]+/g) ?? []).map(Number);
  return red + green + blue > 384;
}
function followTheme() {
  document.documentElement.dataset.theme = isDark() ? "dark" : "light";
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
