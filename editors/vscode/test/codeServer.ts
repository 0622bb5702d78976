import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdir, readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";

export function requiredVariable(name: string): string {
  const value = process.env[name];
  if (!value) {
    throw new Error(`${name} is not set; run the tests with editors/test.sh`);
  }
  return value;
}

// Keeps VS Code off the network, and its window clear.
const quietSettings = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "json.schemaDownload.enable": false,
  "typescript.disableAutomaticTypeAcquisition": true,
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.colorTheme": "Dark Modern",
  "security.workspace.trust.startupPrompt": "never",
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "git.enabled": false,
};

/** Starts code-server with all its state in home, as the leader of a process group. */
export function spawnCodeServer(home: string, args: string[]): ChildProcess {
  const common = requiredVariable("CAPLS_TEST_COMMON");
  const folders = ["--user-data-dir", join(home, "data"), "--extensions-dir", join(common, "extensions")];
  return spawn(requiredVariable("CAPLS_CODE_SERVER"), [...folders, ...args], {
    env: {
      ...process.env,
      EXTENSIONS_GALLERY: "{}",
      NODE_COMPILE_CACHE: join(common, "compiled"),
      XDG_CONFIG_HOME: home,
      XDG_DATA_HOME: home,
    },
    stdio: ["ignore", "pipe", "inherit"],
    detached: true,
  });
}

export interface CodeServer {
  host: string;
  /** The folder of its logs. */
  logs: string;
  hasActivatedExtension(): Promise<boolean>;
  stop(): Promise<void>;
}

export async function startCodeServer(home: string, settings: object, trusted: boolean): Promise<CodeServer> {
  await mkdir(join(home, "data/User"), { recursive: true });
  await writeFile(join(home, "data/User/settings.json"), JSON.stringify({ ...quietSettings, ...settings }));
  const child = spawnCodeServer(home, [
    "--bind-addr=127.0.0.1:0",
    "--auth=none",
    "--disable-telemetry",
    "--disable-update-check",
    "--disable-proxy",
    "--disable-getting-started-override",
    ...(trusted ? ["--disable-workspace-trust"] : []),
  ]);
  const exited = once(child, "exit");
  const host = await new Promise<string>((resolve, reject) => {
    let log = "";
    child.stdout?.on("data", (chunk: Buffer) => {
      log += chunk.toString();
      const address = /listening on http:\/\/(127\.0\.0\.1:\d+)\//.exec(log)?.[1];
      if (address) {
        resolve(address);
      }
    });
    exited.then(() => {
      reject(new Error(`code-server ended at once:\n${log}`));
    }, reject);
  });
  const logs = join(home, "data/logs");
  return {
    host,
    logs,
    async hasActivatedExtension() {
      // The extension's log appears when it is activated.
      return (await readdir(logs, { recursive: true })).some((name) => name.endsWith("capls.log"));
    },
    async stop() {
      // The extension host and capls would outlive their parent.
      process.kill(-Number(child.pid), "SIGKILL");
      await exited;
    },
  };
}
