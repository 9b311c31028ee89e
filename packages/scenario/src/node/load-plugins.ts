import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Plugin } from "../plugin/plugin.js";
import { quote, ScenarioError } from "../problem.js";
import { loadWirelessFor } from "./load-wireless.js";

async function load(specifier: string, folder: string): Promise<Plugin> {
  const { resolve: resolveModule } = await import("import-meta-resolve");
  const isPath = /^\.{0,2}[/\\]/.test(specifier);
  if (!isPath && specifier.includes(":"))
    throw new Error("it must be a package's name, or a path that begins with ./");
  const url = isPath
    ? pathToFileURL(resolve(folder, specifier)).href
    : resolveModule(specifier, pathToFileURL(join(resolve(folder), "scenario")).href);
  const plugin: Plugin | undefined = (await import(url)).default;
  if (typeof plugin?.name !== "string" || !/^[\w-]+$/.test(plugin.name))
    throw new Error("its default export must be a plug-in, with a name of letters, digits and dashes");
  return plugin;
}

/** Imports, and so runs, the plug-ins that a scenario's data names, and the wireless models if it uses those. Paths and packages are looked up from `folder`. Throws a {@link ScenarioError}. */
export async function loadPlugins(data: unknown, folder = "."): Promise<Plugin[]> {
  await loadWirelessFor(data);
  const named = (data as { plugins?: unknown } | null)?.plugins;
  const plugins: Plugin[] = [];
  for (const [at, specifier] of (Array.isArray(named) ? named : []).entries()) {
    try {
      const plugin = await load(String(specifier), folder);
      if (plugins.some(({ name }) => name === plugin.name))
        throw new Error(`another plug-in is already named ${plugin.name}`);
      plugins.push(plugin);
    } catch (error) {
      throw new ScenarioError([
        { path: ["plugins", at], message: `cannot load ${quote(specifier)}: ${(error as Error).message}` },
      ]);
    }
  }
  return plugins;
}
