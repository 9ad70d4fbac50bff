// All that a planner's module or the machine's may use of the page. docs/building.md describes it.

export type * from "../core/types";
export { say } from "../language";
export { group, operation, setSettings } from "../state/job";
export { bodyCount } from "../state/operations";
export { call, result, state, upToDate } from "../state/planning";
export { type Prop, playhead, useProps } from "../state/playback";
export { download, save } from "../state/saving";
export { dragBox, dragLine, drawLasso, type Outline, type Pick, pickPoint, useMarks } from "../state/tools";
export { flipSwitch, isOn, layer, ownPlan, showFile, shown, shownRole } from "../state/view";
export { ChartView } from "../ui/chart";
export { Field, SettingField } from "../ui/field";
export { Folded } from "../ui/folded";
export { formatNumber, formatValue } from "../ui/format";
export { Listing } from "../ui/listing";
export { Section } from "../ui/section";
export { seek, Warnings } from "../ui/warnings";
export { CATEGORIES } from "../view/colours";
export { profile } from "../view/probe";
