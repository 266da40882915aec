// The readers' messages name the commands' flags. Someone who uploads a file has settings, and no command line.

const SETTINGS: Readonly<Record<string, string>> = {
  "--holdings-columns": "the column roles",
  "--liability-columns": "the column roles",
  "--columns": "the column roles",
  "--liability-column": "the column of amounts",
  "--liability-rows": "the rows setting",
  "--holdings-sheet": "the sheet setting",
  "--liability-sheet": "the sheet setting",
  "--sheet": "the sheet setting",
  "--date-format": "the date format",
  "--market": "the market setting",
  "--swaps": "the swaps setting",
};

const FIRST_ROWS = /\nThe first rows, as they were read:\n.*/s;
const CONFIGURATION_KEY = / In a configuration the key is `\w+`\./g;
const FLAG_IN_BRACKETS = / \(--[a-z-]+\)/g;
const FLAG = /(?<=^|(\.) | )--[a-z-]+/g;

/** Also without the first rows of the file, since an inspection gives its columns. */
export function withoutFlags(message: string): string {
  const bare = message.replace(FIRST_ROWS, "").replace(CONFIGURATION_KEY, "").replace(FLAG_IN_BRACKETS, "");
  return bare.replace(FLAG, (flag, fullStop: string | undefined, offset: number) => {
    const setting = SETTINGS[flag];
    if (!setting) return flag;
    const startsSentence = offset === 0 || fullStop !== undefined;
    return startsSentence ? setting.charAt(0).toUpperCase() + setting.slice(1) : setting;
  });
}
