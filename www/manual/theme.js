// Gives the manual the theme that was chosen in the page (www/src/preferences.ts).

let theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
try {
  theme = localStorage.getItem("meltpath.1.theme") ?? theme;
} catch {
  // Where storage is denied, no choice was kept.
}
document.documentElement.dataset.theme = theme;
