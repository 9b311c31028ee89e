#!/usr/bin/env node
// The repository's own `packetloom` command: that of the workspace, or of an install from git.
import { existsSync } from "node:fs";

const inWorkspace = new URL("../../packages/cli/bin/packetloom.js", import.meta.url);
await import(
  existsSync(inWorkspace)
    ? inWorkspace
    : new URL("../../standalone/node_modules/packetloom/bin/packetloom.js", import.meta.url)
);
