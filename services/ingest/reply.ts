// Tells a download from what servers send in its place, with a status of 200 all the same.

import { unzip } from "../../shared/loaders/formats/archives.ts";
import { type Budget, fullBudget } from "../../shared/loaders/formats/budget.ts";
import { LIMITS } from "../../shared/loaders/formats/limits.ts";
import type { Source } from "../../shared/loaders/formats/source.ts";
import type { Download } from "../../shared/loaders/publishers/publisher.ts";

const SAMPLE_BYTES = 65_536;

const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
const isZip = (bytes: Uint8Array) => textOf(bytes.subarray(0, 4)) === "PK\x03\x04";

function refuseWebPage(start: string): void {
  const isHtml = /^\s*</.test(start) && /<(!doctype html|html|head|body|h1)[\s>]/i.test(start);
  if (!isHtml) return;
  const title = /<title[^>]*>([^<]{1,100})</i.exec(start)?.[1]?.replace(/\s+/g, " ").trim();
  const named = title ? ` ("${title}")` : "";
  throw new Error(`the reply is a web page${named}, not data`);
}

/** The last line has no line end, starts like the rows above it, and has fewer cells than they do. */
function endsWithinRow(end: string): boolean {
  const [earlier, previous, last] = end.split(/\r?\n/).slice(-3);
  if (earlier === undefined || previous === undefined || last === undefined || !/^["\w]/.test(last)) return false;
  const cells = (line: string) => line.split(/[,;\t]/).length;
  // The pattern of a line's start, such as 0-0- for a date.
  const opening = (line: string) => line.slice(0, 12).replace(/\d+/g, "0").slice(0, 4);
  const isRow = opening(previous).startsWith(opening(last));
  return isRow && cells(last) < cells(previous) && cells(previous) === cells(earlier);
}

type IsWanted = (member: string) => boolean;

const isInnerZip = (member: string) => /\.zip$/i.test(member);
/** A Mac adds a hidden file beside each real one, under nearly the same name. */
const isHidden = (member: string) => /(^|\/)\.[^/]*$/.test(member);

/** The wanted files of a zip and of the zips within it, in the order of their names. */
function wantedFiles(zip: Source, isWanted: IsWanted, budget: Budget, depth: number): Source[] {
  if (depth > LIMITS.archiveDepth) throw new Error(`it holds zips more than ${LIMITS.archiveDepth} deep`);
  const isOfUse = (member: string) => !isHidden(member) && (isWanted(member) || isInnerZip(member));
  const members = Object.entries(unzip(zip, isOfUse, budget));
  members.sort(([a], [b]) => (a < b ? -1 : 1));
  return members.flatMap(([member, bytes]) => {
    const file = { name: `${zip.name}: ${member}`, bytes };
    return isWanted(member) ? [file] : wantedFiles(file, isWanted, budget, depth + 1);
  });
}

function unzipped(reply: Source, isWanted: IsWanted): Source[] {
  const files = wantedFiles(reply, isWanted, fullBudget(), 1);
  if (files.length === 0) throw new Error("the zip does not hold the expected file");
  return files;
}

/** The files to read in a reply. Throws, saying why, when another try might bring something better. */
export function filesIn(reply: Source, { mayBeEmpty, member }: Download): Source[] {
  if (isZip(reply.bytes)) return member ? unzipped(reply, member) : [reply];
  const start = textOf(reply.bytes.subarray(0, SAMPLE_BYTES));
  if (start.trim() === "") {
    if (mayBeEmpty) return [];
    throw new Error("the reply is empty");
  }
  refuseWebPage(start);
  if (endsWithinRow(textOf(reply.bytes.subarray(-SAMPLE_BYTES)))) throw new Error("the reply is cut off within a row");
  return [reply];
}
