import { commands, Disposable, ProgressLocation, Uri, window, workspace, type ProviderResult } from "vscode";
import { LSPErrorCodes, ResponseError, type Middleware } from "vscode-languageclient/node";
import { newManifest } from "./newManifest";
import { ReportPanel } from "./panel";
import type { Outcome, RunOptions } from "./protocol";
import type { Server } from "./server";
import { messageOf, withoutLinks } from "./text";

const lensCommands: Record<string, string> = {
  "capls.run": "capls.testRun",
  "capls.audit": "capls.showAudit",
  "capls.fix": "capls.reduce",
};

/** Sends the code lens to the extension's own commands, which show their results. */
export const lensMiddleware: Middleware = {
  executeCommand(command, args, next): ProviderResult<unknown> {
    const own = lensCommands[command];
    return own && args.length === 1 ? commands.executeCommand(own, Uri.parse(String(args[0]))) : next(command, args);
  },
};

export function registerCommands(server: Server, extensionUri: Uri): Disposable {
  const runPanel = new ReportPanel(extensionUri, "Test-run");
  const auditPanel = new ReportPanel(extensionUri, "Audit");
  let lastFile: Uri | undefined;

  /** Makes a command for the app of the file that was clicked, or is active, or was used last. */
  function onApp(action: (file: Uri) => Promise<void>) {
    return async (clicked?: Uri) => {
      // No text editor is active while a report has the focus.
      lastFile = clicked ?? window.activeTextEditor?.document.uri ?? lastFile;
      if (!lastFile) {
        throw new Error("open a manifest, or a source file of its app, first");
      }
      if (await server.start()) {
        await action(lastFile);
      }
    };
  }

  async function testRun(file: Uri, options: RunOptions = {}): Promise<void> {
    if (!workspace.isTrusted) {
      throw new Error("a test-run starts only in a trusted workspace");
    }
    const timeoutMs = Math.round(1000 * workspace.getConfiguration("capls").get("runTimeout", 5));
    const report = await window.withProgress(
      { location: ProgressLocation.Notification, title: "capls: running the app", cancellable: true },
      (_, token) => server.call("capls.run", file, { ...options, timeoutMs }, token),
    );
    runPanel.show(report);
  }

  async function testRunScenario(file: Uri): Promise<void> {
    const chosen = await window.showOpenDialog({
      title: "Choose a Scenario",
      defaultUri: Uri.joinPath(file, ".."),
      filters: { Scenario: ["toml"] },
    });
    if (chosen?.[0]) {
      await testRun(file, { scenario: chosen[0].toString() });
    }
  }

  const handlers: Record<string, (clicked?: Uri) => Promise<void> | void> = {
    "capls.testRun": onApp(testRun),
    "capls.testRunScenario": onApp(testRunScenario),
    "capls.testRunRecord": onApp((file) => testRun(file, { record: true })),
    "capls.showAudit": onApp(async (file) => {
      auditPanel.show(await server.call("capls.audit", file));
    }),
    "capls.reduce": onApp((file) => server.call("capls.fix", file).then(showSummary)),
    "capls.embedManifest": onApp((file) => server.call("capls.embed", file).then(showSummary)),
    "capls.newManifest": (folder) => newManifest(server, folder),
    "capls.restart": async () => {
      await server.stop();
      await server.start();
    },
    "capls.showLog": () => {
      server.log.show();
    },
  };
  return Disposable.from(
    ...Object.entries(handlers).map(([name, handler]) =>
      commands.registerCommand(name, async (clicked?: unknown) => {
        try {
          await handler(clicked instanceof Uri && clicked.scheme === "file" ? clicked : undefined);
        } catch (error) {
          showFailure(error);
        }
      }),
    ),
  );
}

function showSummary({ summary }: Outcome): void {
  void window.showInformationMessage(withoutLinks(summary));
}

function showFailure(error: unknown): void {
  if (error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled) {
    window.setStatusBarMessage("capls: cancelled", 10_000);
  } else {
    void window.showErrorMessage(withoutLinks(`capls: ${messageOf(error)}`));
  }
}
