// Figures and dates, written as the charts write them.

export const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** A simulated figure: no more digits than a decision needs. */
export function figure(value) {
  if (value == null) return "–";
  const size = Math.abs(value);
  if (size > 0 && size < 0.005) return value > 0 ? "<0.01" : "0";
  return value.toLocaleString("en", { maximumFractionDigits: size >= 100 ? 0 : size >= 10 ? 1 : 2 });
}

const AS_THE_SERVICE_ROUNDS = { maximumFractionDigits: 0, roundingMode: "halfEven" };

/** A simulation proves nothing certain or impossible, and few runs prove less. */
export function chance(share, runs = Infinity) {
  if (runs < 20) return "n/a";
  const margin = Math.max(Math.ceil(200 / runs), 1);
  if (share > 1 - margin / 100) return `>${100 - margin}%`;
  if (share < margin / 100) return `<${margin}%`;
  return `${(100 * share).toLocaleString("en", AS_THE_SERVICE_ROUNDS)}%`;
}

/** A currency's sign, such as £ for GBP. Any other label stands for itself. */
export function currencySign(currency) {
  if (!/^[A-Z]{3}$/.test(currency)) return currency;
  const parts = new Intl.NumberFormat("en", { style: "currency", currency }).formatToParts(0);
  return parts.find(({ type }) => type === "currency").value;
}

/** A function that writes amounts in `currency`, which may be missing. */
export function moneyIn(currency) {
  const sign = currency ? currencySign(currency).replace(/\p{L}$/u, "$&\u00a0") : "";
  return (value) => {
    if (value == null) return "–";
    const size = Math.abs(value);
    const digits =
      !sign || size < 0.005 ? figure(size) : size < 10 ? size.toFixed(2) : figure(Math.round(size));
    return `${value <= -0.005 ? "−" : ""}${sign}${digits}`;
  };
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
  new Date(iso).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "medium" });

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** A few names in a sentence. */
export const listed = (names, most = 6) =>
  names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");

export const idsOf = (items) => items.map(({ id }) => id);

export const jobName = (job) => job.name || `Job ${job.id.slice(-8)}`;
