// Paths between files. `join` and `resolve` remove ".." textually, which is wrong in a folder reached through a link.
import { realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, normalize, relative, resolve, sep } from "node:path";

/** The path less each "." and "..", if that names the same file. */
function tidied(path: string): string {
  const tidy = normalize(path);
  try {
    return tidy === path || realpathSync.native(dirname(tidy)) === realpathSync.native(dirname(path)) ? tidy : path;
  } catch {
    return path;
  }
}

/** The file that `path` names when it is written in a file in `folder`. */
export function inFolder(folder: string, path: string): string {
  if (folder === "." || isAbsolute(path.replaceAll("\\", "/"))) return path;
  return tidied(folder.endsWith(sep) || folder.endsWith("/") ? folder + path : folder + sep + path);
}

/** The absolute path with its links followed if it exists. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

/** What to write in a file in `folder` to name `file`. */
export function pathFrom(folder: string, file: string): string {
  return relative(realPath(folder), join(realPath(dirname(file)), basename(file))).replaceAll("\\", "/");
}
