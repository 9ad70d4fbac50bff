import type { Operation, Settings } from "../kit";
import type { PlannerModule } from "../module";
import { Labels } from "./labels";
import { Panel } from "./panel";

const IMPORT_OF_PART = [
  "height",
  "chord_tolerance",
  "join_tolerance",
  "ignore_open_lines",
  "drawing_layers",
  "leave_out",
];
const IMPORT_OF_SCAN = [
  ...["unit", "scale", "up", "lay_flat", "rotate", "pitch", "origin", "invalid_value"],
  ...["columns", "table_units", "decimal", "sheet", "image_step", "camera", "intrinsics"],
];

function importSettings(role: string, { settings }: Operation): Settings {
  const copied = (keys: string[]) => Object.fromEntries(Object.entries(settings).filter(([key]) => keys.includes(key)));
  if (role !== "part") return copied(IMPORT_OF_SCAN);
  return { ...copied(IMPORT_OF_PART), unit: settings.part_unit ?? settings.unit ?? null };
}

export const compensate: PlannerModule = {
  title: "Compensate",
  accepts: { scan: ["heights", "cloud"], part: ["mesh", "contours", "slices"] },
  regionName: "Region",
  Panel,
  Results: Labels,
  ofThePart: ["pairs", "crop", "turn", "at_height"],
  preview: ({ files }) => (files.scan && !files.part ? "compensate_flatness" : undefined),
  importSettings,
  firstLayer: true,
  switches: { Travel: false, "Laser starts and stops": false },
};
