const CAUSES: Readonly<Record<string, string>> = {
  ENOTDIR: "a part of its path is not a folder",
  EISDIR: "it is a folder",
  EEXIST: "a file of that name is in the way",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "its name is too long",
  ELOOP: "its symbolic links go in a circle",
};

/** A file could not be read or written. The message names it and the cause. */
export class FileError extends Error {
  override readonly name = "FileError";

  constructor(action: "read" | "write", path: string, cause: unknown) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    const missing = action === "read" ? "there is no such file" : "its folder does not exist";
    super(`cannot ${action} ${path}: ${code === "ENOENT" ? missing : (CAUSES[code] ?? message)}`, { cause });
  }
}
