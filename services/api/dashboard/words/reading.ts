// The readers' messages name the commands' flags. On the page, each flag is a field.

export const READING_FIELDS = {
  quote: "Kind of rate",
  columns: "Columns",
  date: "Date",
  compounding: "Compounding",
  unit: "Unit",
  dateFormat: "Date format",
  tenorUnit: "Tenor unit",
  sheet: "Sheet",
  select: "Which curve",
  timezone: "Time zone",
  duplicates: "Duplicates",
};

/** The page has no field for that. */
const ON_CHOOSING_TENORS = /, which --tenors chooses| --tenors chooses where\.|(?<=with )--tenors or /g;

const flagOf = (option: string) => `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
const FIELD_OF_FLAG = new Map(Object.entries(READING_FIELDS).map(([option, label]) => [flagOf(option), `“${label}”`]));

export const withFieldNames = (message: string) =>
  message.replace(ON_CHOOSING_TENORS, "").replace(/--[a-z-]+/g, (flag) => FIELD_OF_FLAG.get(flag) ?? flag);

/** `issueDate` as "issue date". */
export const roleText = (role: string) => role.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
