// The job and the cell together, as they are stored and sent.

import { computed } from "@preact/signals";
import * as rust from "../../wasm/meltpath_planner";
import type { InputReference } from "../core/types";
import { cell } from "./cell";
import { job, wanted } from "./job";

export const release = rust.release();

/** Every file that the job names, by role, whether the page holds it or waits for it. */
export const references = computed((): Record<string, InputReference> => {
  const named = Object.entries({ ...wanted.value, ...job.value.files });
  return Object.fromEntries(named.map(([role, { name, sha256 }]) => [role, { name, sha256 }]));
});

/** As `job.json`, which has a version and which only Rust reads. */
export const jobText = computed(() =>
  rust.job_text(job.value.planner, job.value.settings, cell.value, references.value),
);
