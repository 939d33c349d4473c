// A binding ties a field or a cell to its place in the plan: how the value is written, and how text is read.

import { readDate, showDate } from "./dates.js";
import { faults, get, placeOf, problem, put, spellingsOf } from "./model.js";
import { Misread, neat, readMoney, readNumber, readShare } from "./numbers.js";

const plain = (value) => String(neat(value));

export const TEXT = { show: String, read: (text) => text };
export const NUMBER = { show: plain, read: readNumber, numeric: true };
/** In a list of numbers, where a blank is none. */
export const AMOUNT = {
  ...NUMBER,
  read: (text, clues) => (/^([-–—]|n\/a)$/i.test(text) ? 0 : readNumber(text, clues)),
  blank: 0,
};
export const MONEY = {
  ...NUMBER,
  read: (text, clues) => readMoney(text, clues, problem().penalties?.currency),
};
export const SHARE = { show: (value) => `${Number((100 * value).toPrecision(4))}%`, read: readShare };
export const FACTOR = {
  ...NUMBER,
  show: (value) => String(Number(Number(value).toPrecision(4))),
  read: (text) => readNumber(text, { decimal: text.includes(",") ? "comma" : "point" }),
};
export const DAY = {
  show: (iso) => iso.replace(/^(\d{4})-?(\d\d)-?(\d\d).*/, "$1-$2-$3"),
  read: TEXT.read,
  type: "date",
};
export const CLOCK = {
  show: String,
  read: (text) =>
    text.replace(
      /^(\d\d?)(?:[:.](\d\d))?$/,
      (_, hour, minute = "00") => `${hour.padStart(2, "0")}:${minute}`,
    ),
};
export const DATES = {
  show: (days) =>
    days
      .map((each) => (each.from ? `${showDate(each.from)} to ${showDate(each.to)}` : showDate(each)))
      .join("; "),
  read: (text) =>
    text
      .split(/\s*;\s*|(?<=\d{4}|-\d\d),\s*/)
      .filter(Boolean)
      .map((part) => {
        const [from, to] = part.split(" to ").map((end) => readDate(end));
        return to ? { from, to } : from;
      }),
};

/** Text that gives no value stays in the plan as it was typed, where it stops the plan from being solved. */
export const isUnread = (value) => value?.unread !== undefined;

export const tidy = (text) =>
  text
    .replace(/[\u200b\u200e\u200f\ufeff]/g, "")
    .replace(/\s+/g, " ")
    .trim();

function valueOf(text, kind, clues) {
  if (!text) return kind.blank;
  try {
    return kind.read(kind === TEXT ? text : text.normalize("NFKC"), clues);
  } catch (error) {
    if (error instanceof Misread) return { unread: text, message: error.message };
    throw error;
  }
}

/** `store` takes the place of a plain `put`, where other parts of the plan depend on the value. */
export function bind(path, kind, store = (value) => put(path, value), value = get(path)) {
  return {
    path,
    kind,
    text: isUnread(value) ? value.unread : value == null ? "" : kind.show(value),
    fault: isUnread(value) ? value.message : faults.get(placeOf(path)),
    write: (text, clues) => store(valueOf(tidy(text), kind, clues)),
  };
}

export const momentOf = (part, name) => part[`${name}_at`] ?? part[`${name}_date`] ?? part[name];

const isDate = (value) => typeof value === "string" && /^\d{4}-?\d\d-?\d\d/.test(value);

// With a calendar a bare number is more likely a date gone wrong, so a plain time is written "after 14".
const MOMENT = {
  dated: true,
  show: (value) => (isDate(value) ? showDate(value) : `${problem().calendar ? "after " : ""}${plain(value)}`),
  read(text, clues) {
    if (/^after /i.test(text)) return readNumber(text.slice(6), clues);
    return problem().calendar || /[a-z]|\d[-/.]\d+[-/.]\d/i.test(text)
      ? readDate(text, clues)
      : readNumber(text, clues);
  },
};

/** A time, in whichever of its three spellings suits it. `usual` is a value that means the same as none. */
export function bindMoment(owner, name, usual) {
  const store = (value) => {
    for (const key of spellingsOf(name)) delete get(owner)[key];
    put(`${owner}/${name}${isDate(value) ? (value.includes("T") ? "_at" : "_date") : ""}`, value);
  };
  const value = momentOf(get(owner), name);
  return bind(`${owner}/${name}`, MOMENT, store, value === usual ? null : value);
}

/** Every unread value, as faults. */
export function unreadIn(part, path = "") {
  if (isUnread(part)) return [{ path, message: part.message }];
  if (typeof part !== "object" || !part) return [];
  return Object.entries(part).flatMap(([key, value]) =>
    typeof value === "object" ? unreadIn(value, `${path}/${key}`) : [],
  );
}
