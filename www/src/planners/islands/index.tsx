import type { PlannerModule } from "../module";
import "./islands.css";
import { chosenPlace, firstLayer, islandsIn, shownLayer } from "./islands";
import { Panel } from "./panel";
import { Results } from "./results";

export const islands: PlannerModule = {
  title: "Islands",
  accepts: { part: ["mesh", "contours", "slices"] },
  regionName: "Island",
  standsOnPlate: true,
  Panel,
  Results,
  ofThePart: ["island_edits"],
  // Every jump crosses the part, so travel would hide the islands.
  switches: { Travel: false, "Laser starts and stops": false },
  hides: (key) => key === "recipes" || key === "island_edits",
  onClick(pick) {
    const layer = pick?.layer === undefined ? shownLayer.value : pick.layer - firstLayer.value;
    const onBead = islandsIn(layer ?? -1)[pick?.region ?? -1];
    chosenPlace.value = onBead?.at ?? (pick && [pick.position[0], pick.position[1]]);
  },
};
