import { group } from "../kit";
import type { PlannerModule } from "../module";

export const grow: PlannerModule = {
  title: "Grow",
  accepts: { part: ["mesh"] },
  regionName: "Piece",
  // The base shares the part's frame and unit.
  importSettings: (_, operation) => group(operation, "Import"),
};
