import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";

interface ListedFile {
  readonly name: string;
  readonly size: number;
  /** In milliseconds since 1970. */
  readonly modified: number;
}

/** The files directly in a folder, or nothing when there is no such folder. */
export async function listFolder(path: string): Promise<ListedFile[] | undefined> {
  const names = await readdir(path).catch(ignoreAbsent);
  if (!names) return undefined;

  const files = await Promise.all(names.map((name) => describeFile(path, name)));
  return files.filter((file) => file !== undefined);
}

async function describeFile(folder: string, name: string): Promise<ListedFile | undefined> {
  // The file may have been removed since the folder was listed.
  const stats = await stat(join(folder, name)).catch(ignoreAbsent);
  return stats?.isFile() ? { name, size: stats.size, modified: stats.mtimeMs } : undefined;
}

function ignoreAbsent(error: NodeJS.ErrnoException): undefined {
  if (error.code === "ENOENT" || error.code === "ENOTDIR") return undefined;
  throw error;
}
