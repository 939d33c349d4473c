// Figures and dates, written as the charts write them.

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** A simulated figure: no more digits than a decision needs. */
export function figure(value) {
  if (value == null) return "–";
  const size = Math.abs(value);
  if (size > 0 && size < 0.005) return value > 0 ? "<0.01" : "0";
  return value.toLocaleString("en", { maximumFractionDigits: size >= 100 ? 0 : size >= 10 ? 1 : 2 });
}

/** Rounding must not promise certainty either way. */
export function percent(share) {
  if (share > 0.99 && share < 1) return ">99%";
  if (share > 0 && share < 0.01) return "<1%";
  return `${Math.round(100 * share)}%`;
}

/** The day written in a date or timestamp. A Date would move it with the time zone. */
export function day(iso) {
  const [year, month, date] = iso
    .match(/(\d{4})-?(\d\d)-?(\d\d)/)
    .slice(1)
    .map(Number);
  return `${date} ${MONTHS[month - 1]} ${year}`;
}

/** A time field of the result, as its date and local time if it has them. */
export function when(record, field) {
  const at = record[`${field}_at`];
  if (at) return `${day(at)} ${at.slice(11, 16)}`;
  if (record[`${field}_date`]) return day(record[`${field}_date`]);
  return (
    record[field]?.toLocaleString("en", { maximumFractionDigits: Math.abs(record[field]) < 10 ? 3 : 1 }) ??
    "–"
  );
}

export const moment = (iso) =>
  new Date(iso).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const jobName = (job) => job.name || `Job ${job.id.slice(-8)}`;
