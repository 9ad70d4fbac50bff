import { clad } from "./clad";
import { compensate } from "./compensate";
import { fill } from "./fill";
import { grow } from "./grow";
import { islands } from "./islands";
import type { PlannerModule } from "./module";
import { repair } from "./repair";
import { sweep } from "./sweep";

export const modules: Record<string, PlannerModule> = { fill, islands, compensate, clad, sweep, grow, repair };
