import { BYTE_ORDER_MARK, type CsvCell, toCsv } from "../../../../shared/util/csv.ts";

const LONGEST_NAME = 120;

export function saveFile(name: string, content: Blob): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}

/** `title` may be any text. Its letters and digits name the file. */
export function saveCsv(title: string, rows: readonly (readonly CsvCell[])[]): void {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["table"];
  const name = `${words.join("-").slice(0, LONGEST_NAME)}.csv`;
  saveFile(name, new Blob([BYTE_ORDER_MARK, toCsv(rows)], { type: "text/csv" }));
}
