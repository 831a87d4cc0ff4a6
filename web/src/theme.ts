import { element } from "./dom";

const KEY = "driftlab.theme";

/** Storage can be barred, as in some iframes. The choice then lasts for the visit. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | null {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

/** Follows the system's theme until the user chooses one. */
export function watchTheme(onChange: (dark: boolean) => void): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const button = element("theme");
  let chosen = withStorage((storage) => storage.getItem(KEY));
  const isDark = () => (chosen === null ? system.matches : chosen === "dark");
  const apply = () => {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    button.textContent = isDark() ? "Light" : "Dark";
    onChange(isDark());
  };
  button.onclick = () => {
    const next = (chosen = isDark() ? "light" : "dark");
    withStorage((storage) => {
      storage.setItem(KEY, next);
    });
    apply();
  };
  system.onchange = apply;
  apply();
}
