export { checkWritable, OutputError, writeFileWhole } from "./files/output-file.js";
