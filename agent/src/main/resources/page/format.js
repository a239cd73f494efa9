// Quantities for people: three significant digits and a fitting unit. A missing value gives null.

const PREFIXES = { "-3": "n", "-2": "µ", "-1": "m", 0: "", 1: "k", 2: "M", 3: "G", 4: "T" };
const SPACE = "\u00a0";
const QUANTITY = /(\d) (%|(?:[num]?s|[kMGT]?(?:bit\/s|B))\b)/g;

const whenKnown = (format) => (value) => (Number.isFinite(value) ? format(value) : null);

export const number = whenKnown((value) => {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e12)) return value.toExponential(2);
  return size >= 100 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(3)));
});

const scaled = (unit, leastPower, mostPower) =>
  whenKnown((value) => {
    // Rounding first, so that 999.7 ms reads 1 s.
    const rounded = Number(value.toPrecision(3));
    const fitting = rounded === 0 ? 0 : Math.floor(Math.log10(Math.abs(rounded)) / 3 + 1e-9);
    const power = Math.max(leastPower, Math.min(mostPower, fitting));
    return number(rounded / 1000 ** power) + SPACE + PREFIXES[power] + unit;
  });

export const bitRate = scaled("bit/s", 0, 4);
export const seconds = scaled("s", -3, 0);
export const bytes = scaled("B", 0, 4);
export const percent = whenKnown((ratio) => number(100 * ratio) + SPACE + "%");
export const counted = (unit) => whenKnown((value) => number(value) + SPACE + unit);

const TIME_UNITS = [["d", 86400], ["h", 3600], ["min", 60], ["s", 1]];

/** A span of time in its two largest units, such as "2 h 5 min". */
export function duration(totalSeconds) {
  const whole = Math.round(totalSeconds);
  const at = TIME_UNITS.findIndex(([, size]) => whole >= size);
  if (at < 0) return "under 1" + SPACE + "s";
  const [[unit, size], [smallerUnit, smallerSize] = []] = TIME_UNITS.slice(at);
  const rest = Math.floor((whole % size) / smallerSize);
  return Math.floor(whole / size) + SPACE + unit + (rest > 0 ? ` ${rest}${SPACE}${smallerUnit}` : "");
}

const dated = (options) => {
  const format = new Intl.DateTimeFormat("en-GB", options);
  return (timeSeconds) => format.format(1000 * timeSeconds);
};
const DAY = { day: "numeric", month: "short" };
const MINUTE = { hour: "2-digit", minute: "2-digit" };

export const clockTime = dated({ ...MINUTE, second: "2-digit" });
export const dayAndMinute = dated({ ...DAY, ...MINUTE });
export const dateAndTime = dated({ ...DAY, year: "numeric", ...MINUTE, second: "2-digit" });

/** "9.8 to 10.2 Mbit/s": a unit that both ends share is written once, and 0 needs none. */
export function range(low, high, format) {
  const [from, to] = [format(low), format(high)];
  const [digits, unit] = from.split(SPACE);
  return `${low === 0 || unit === to.split(SPACE)[1] ? digits : from} to ${to}`;
}

/** An estimate as its value and the words that say how far to trust it. */
export function estimate(figure, format) {
  switch (figure?.status) {
    case "estimated":
      return { value: format(figure.value), trust: range(figure.low, figure.high, format) };
    case "given":
      return { value: format(figure.value), trust: "as given" };
    case "lower_bound":
      return { value: "≥" + SPACE + format(figure.value), trust: figure.reason };
    default:
      return { value: "unknown", trust: figure?.reason ?? "" };
  }
}

/** The agent's words, which are written for terminals, with a capital and with units kept beside their numbers. */
export function sentence(text) {
  const joined = text.replace(QUANTITY, (_, digit, unit) => digit + SPACE + (unit === "us" ? "µs" : unit));
  return joined.charAt(0).toUpperCase() + joined.slice(1);
}
