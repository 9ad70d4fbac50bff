// Saved views name items by their English titles, so a title that changes must be listed here for ever.

const RENAMED = new Map([
  ["Area", "Edge of the area"],
  ["Strays", "Stray points"],
  ["Frames", "Layer axes"],
  ["Predicted after", "Predicted top, beside"],
  ["Predicted, in place", "Predicted top, overlaid"],
  ["Measured after", "Second scan, beside"],
  ["Measured, in place", "Second scan, overlaid"],
]);

export const presentName = (saved: string): string => RENAMED.get(saved) ?? saved;
