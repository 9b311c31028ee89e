packages:
  - packages/*
  - examples
  - examples/plugin
  - tools

# esbuild's binary comes as an optional dependency, so its install script is not needed.
ignoredBuiltDependencies:
  - esbuild

# These are for any file in a clone. The root cannot depend on them, since an install from git installs all that the root names.
publicHoistPattern:
  - packetloom
  - "@packetloom/*"
  # The tools for checks, which tools/package.json names. Running needs none of them.
  - "@arethetypeswrong/cli"
  - "@biomejs/biome"
  - "@changesets/cli"
  - fast-check
  - knip
  - playwright-core
  - publint
  - typedoc
  - vitest
