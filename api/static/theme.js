// The one thing that each tablet keeps for itself.

export const THEMES = [
  ["", "As the tablet"],
  ["light", "Sunlight"],
  ["dark", "Dark"],
];

export const chosenTheme = () => localStorage.getItem("theme") ?? "";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

export function showTheme(theme = chosenTheme()) {
  document.documentElement.dataset.theme = theme || (prefersDark.matches ? "dark" : "light");
}

export function chooseTheme(theme) {
  localStorage.setItem("theme", theme);
  showTheme();
}

prefersDark.addEventListener("change", () => showTheme());
addEventListener("beforeprint", () => showTheme("light"));
addEventListener("afterprint", () => showTheme());
