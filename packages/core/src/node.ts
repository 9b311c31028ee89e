export { FileError } from "./files/file-error.js";
export { readFileBounded } from "./files/input-file.js";
export { checkWritable, writeFileWhole } from "./files/output-file.js";
