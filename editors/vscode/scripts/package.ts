// Builds dist/capls-VERSION-TARGET.vsix, with the server inside, for each target.
//
//   npm run package [-- [--out FOLDER] [host | TARGET]...]

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { mkdir, rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { version } from "../package.json";

const extension = resolve(__dirname, "..");
const repository = resolve(extension, "../..");

const goTargets: Record<string, { GOOS: string; GOARCH: string }> = {
  "linux-x64": { GOOS: "linux", GOARCH: "amd64" },
  "linux-arm64": { GOOS: "linux", GOARCH: "arm64" },
  "darwin-x64": { GOOS: "darwin", GOARCH: "amd64" },
  "darwin-arm64": { GOOS: "darwin", GOARCH: "arm64" },
  "win32-x64": { GOOS: "windows", GOARCH: "amd64" },
  "win32-arm64": { GOOS: "windows", GOARCH: "arm64" },
};

async function buildServer(target: string): Promise<void> {
  const goTarget = goTargets[target];
  if (!goTarget) {
    throw new Error(`unknown target "${target}"; choose from host, ${Object.keys(goTargets).join(", ")}`);
  }
  const bin = join(extension, "bin");
  await rm(bin, { recursive: true, force: true });
  await mkdir(bin);
  execFileSync("go", ["build", "-trimpath", `-ldflags=-s -w -X main.version=${version}`, "-o", bin, "./cmd/capls"], {
    cwd: repository,
    env: { ...process.env, ...goTarget, CGO_ENABLED: "0" },
    stdio: "inherit",
  });
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { out: { type: "string", default: join(repository, "dist") } },
    allowPositionals: true,
  });
  await mkdir(values.out, { recursive: true });
  await build({
    entryPoints: [join(extension, "src/extension.ts")],
    outfile: join(extension, "out/extension.js"),
    bundle: true,
    minify: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
  for (const name of positionals.length > 0 ? positionals : Object.keys(goTargets)) {
    const target = name === "host" ? `${process.platform}-${process.arch}` : name;
    await buildServer(target);
    await createVSIX({
      cwd: extension,
      target,
      packagePath: resolve(values.out, `capls-${version}-${target}.vsix`),
      dependencies: false,
      allowMissingRepository: true,
      skipLicense: true,
    });
  }
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
