// Follows the system's light or dark, unless the user picks one.

import { byId } from "./dom.js";
import { recall, remember } from "./storage.js";

export function offerThemes() {
  const choice = byId("theme", HTMLSelectElement);
  const apply = () => (document.documentElement.style.colorScheme = choice.value);
  choice.value = recall("theme") ?? "";
  choice.addEventListener("change", () => remember("theme", apply()));
  apply();
}
