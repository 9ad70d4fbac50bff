import type { Value } from "../core/types";
import { say } from "../language";

/** About four significant digits, and all of a whole number's. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return say("unknown");
  const decimals = Math.min(5, Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value) || 1))));
  const text = value.toLocaleString("en", { maximumFractionDigits: decimals, signDisplay: "negative" });
  return text.replaceAll(",", "\u202f").replace("-", "−");
}

/** A box's lengths in mm. A flat drawing has no third. */
export function formatDimensions([x = 0, y = 0, z]: number[]): string {
  return `${(z ? [x, y, z] : [x, y]).map((length) => formatNumber(length, 3)).join(" × ")} mm`;
}

export function formatSize(bytes: number): string {
  return bytes < 1e6 ? `${formatNumber(bytes / 1e3, 2)} kB` : `${formatNumber(bytes / 1e6, 2)} MB`;
}

/** A value as `Setting::parse` would read it back. */
export function formatValue(value: Value | undefined, kind: string): string {
  if (value === null || value === undefined) return "";
  if (kind === "json") return JSON.stringify(value);
  return Array.isArray(value) ? value.join(kind === "texts" ? "\n" : ", ") : String(value);
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
