packages:
  - packages/*
  - examples
  - examples/plugin
  - tools

# esbuild's binary comes as an optional dependency, so its install script is not needed.
ignoredBuiltDependencies:
  - esbuild

# Lets any file in a clone import it. The root cannot depend on it, since npm reads that manifest to install from git.
publicHoistPattern:
  - packetloom
