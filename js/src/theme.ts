/** Light or dark: as chosen, or as the page around the widget is. */

export function applyTheme(root: HTMLElement, chosen: string, themes: Record<string, [string, string]>) {
  const theme = chosen === "auto" ? pageTheme(root) : chosen;
  if (root.dataset.theme === theme) return;
  root.dataset.theme = theme;
  root.style.setProperty("--caviz-ink", themes[theme][0]);
  root.style.setProperty("--caviz-paper", themes[theme][1]);
  root.style.colorScheme = theme;
}

/** Hosts name their themes in many ways, but all have light text on a dark page. */
function pageTheme(root: HTMLElement) {
  const colour = root.parentElement ? getComputedStyle(root.parentElement).color : "";
  const [red = 0, green = 0, blue = 0] = colour.startsWith("rgb")
    ? (colour.match(/[\d.]+/g) ?? []).map(Number)
    : [];
  return red + green + blue > 450 ? "dark" : "light";
}

/** Calls back when the host may have changed its theme. Returns a function that stops it. */
export function watchTheme(changed: () => void): () => void {
  const observer = new MutationObserver(changed);
  for (const target of [document.documentElement, document.body])
    observer.observe(target, { attributes: true });
  return () => observer.disconnect();
}
