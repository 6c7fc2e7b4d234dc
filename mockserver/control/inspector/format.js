// Numbers and times as the page shows them. All times are the sandbox's, in UTC.

const NUMBERS = new Intl.NumberFormat("en-US", { maximumFractionDigits: 4 });
const UNITS = [["d", 86400], ["h", 3600], ["m", 60], ["s", 1]];

export const number = (value) => NUMBERS.format(value).replace("-", "−");
export const signed = (value) => (value > 0 ? "+" : "") + number(value);
export const dateTime = (iso) => iso.slice(0, 19).replace("T", " ");
export const timeOfDay = (iso) => iso.slice(11, 19);
export const withoutPrefix = (path) =>
  path.replace(/^\/api\/v4(\.[01])?\/integrations(?=\/)/i, "").replace(/^\/+api\/v3(\.0)?\/integrations(?=\/)/i, "v3 ");

/** The two largest units of the time from `now` to `until`, such as "9m 41s". */
export function timeLeft(until, now) {
  let seconds = Math.ceil((Date.parse(until) - Date.parse(now)) / 1000);
  if (seconds <= 0) return "expired";
  const parts = [];
  for (const [unit, size] of UNITS) {
    if (parts.length || seconds >= size) parts.push(`${Math.floor(seconds / size)}${unit}`);
    seconds %= size;
  }
  return parts.slice(0, 2).join(" ");
}
