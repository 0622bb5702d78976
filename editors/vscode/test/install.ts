import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { version } from "../package.json";
import { spawnCodeServer } from "./codeServer";

/** Builds this machine's .vsix and installs it, once for all tests. */
export default async function install(): Promise<() => Promise<void>> {
  const home = await mkdtemp(join(tmpdir(), "capls-vsix-"));
  process.env.CAPLS_TEST_COMMON = home;
  execFileSync("npm", ["run", "--silent", "package", "--", "--out", home, "host"], { stdio: "inherit" });
  const vsix = join(home, `capls-${version}-${process.platform}-${process.arch}.vsix`);
  const installer = spawnCodeServer(home, ["--install-extension", vsix]);
  installer.stdout?.pipe(process.stdout);
  const [status] = (await once(installer, "close")) as [number | null];
  if (status !== 0) {
    throw new Error(`code-server could not install ${vsix}`);
  }
  return () => rm(home, { recursive: true, force: true });
}
