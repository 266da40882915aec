// The readers of everything but delimited UTF-8. They are loaded together, and only when a file needs one.
export { gunzip, memberSizes, unzip } from "./archives.ts";
export { convertedToUtf8 } from "./decoding.ts";
export { parquetGrid } from "./parquet/file.ts";
export { jsonGrid } from "./trees/json.ts";
export { xmlGrid } from "./trees/xml.ts";
export { isOfficeOpenXml, officeOpenXmlGrids } from "./workbooks/office-open-xml.ts";
export { isOpenDocument, openDocumentGrids } from "./workbooks/open-document.ts";
export { htmlGrids, legacyWorkbookGrids, spreadsheetXmlGrids } from "./workbooks/single-part.ts";
