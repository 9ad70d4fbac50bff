import "./machine.css";
import type { MachineModule } from "../planners/module";
import { keepChecksInStep } from "./checking";
import { Export, PROGRAMS } from "./export";
import { Panel } from "./panel";
import { Controls } from "./playback";
import { Results } from "./results";
import { isWorst } from "./verdict";

export const machine: MachineModule = { Panel, Results, isWorst, Controls, Export, formats: Object.keys(PROGRAMS) };

keepChecksInStep();
