import type { Value } from "../core/types";
import { say } from "../language";

/** About four significant digits, and all of a whole number's. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return say("unknown");
  const decimals = Math.min(5, Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value) || 1))));
  const text = value.toLocaleString("en", { maximumFractionDigits: decimals, signDisplay: "negative" });
  return text.replaceAll(",", "\u202f").replace("-", "−");
}

export function formatLength(millimetres: number): [string, string] {
  return millimetres < 10_000 ? [formatNumber(millimetres), "mm"] : [formatNumber(millimetres / 1000), "m"];
}

export function formatTime(seconds: number): [string, string] {
  if (seconds < 120) return [formatNumber(seconds, 3), "s"];
  return seconds < 7200 ? [formatNumber(seconds / 60, 3), "min"] : [formatNumber(seconds / 3600, 3), "h"];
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
