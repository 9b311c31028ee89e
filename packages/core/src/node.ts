export { FileError } from "./files/file-error.js";
export { readFileBounded } from "./files/input-file.js";
export { checkWritable, makeFolder, writeFileWhole } from "./files/output-file.js";
export { StreamedFiles } from "./files/streamed-files.js";
export { type HeapState, heapState } from "./heap.js";
