import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";

/** Nothing for a path that is gone, as a file may be between the listing and the look at it. */
function unlessAbsent(error: NodeJS.ErrnoException): undefined {
  if (error.code === "ENOENT" || error.code === "ENOTDIR") return undefined;
  throw error;
}

/** The files directly in a folder, or nothing when there is no such folder. */
export async function listFolder(
  path: string,
): Promise<{ name: string; size: number; modified: number }[] | undefined> {
  const names = await readdir(path).catch(unlessAbsent);
  if (!names) return undefined;
  const entries = await Promise.all(
    names.map(async (name) => {
      const stats = await stat(join(path, name)).catch(unlessAbsent);
      return stats?.isFile() ? [{ name, size: stats.size, modified: stats.mtimeMs }] : [];
    }),
  );
  return entries.flat();
}
