import {
  CancellationTokenSource,
  commands,
  Disposable,
  languages,
  StatusBarAlignment,
  Uri,
  window,
  workspace,
} from "vscode";
import type { Description } from "./protocol";
import type { Server } from "./server";

/** Shows the platform of the active file's app in the status bar, and the test-run button on its editor. */
export function showStatus(server: Server): Disposable {
  const item = window.createStatusBarItem("platform", StatusBarAlignment.Right, 100);
  item.name = "capls Platform";
  item.command = "capls.showAudit";
  let pending = new CancellationTokenSource();

  async function update(): Promise<void> {
    pending.cancel();
    pending = new CancellationTokenSource();
    const { token } = pending;
    const uri = window.activeTextEditor?.document.uri;
    const app =
      uri?.scheme === "file" && server.isRunning
        ? await server.call("capls.describe", uri, {}, token).catch(() => null)
        : null;
    if (token.isCancellationRequested) {
      return;
    }
    if (app) {
      item.text = `$(shield) ${app.title}`;
      item.tooltip = `${workspace.asRelativePath(Uri.parse(app.uri))}: ${counts(app)}. Click for the audit.`;
      item.show();
    } else {
      item.hide();
    }
    await commands.executeCommand("setContext", "capls.isRunning", server.isRunning);
    await commands.executeCommand("setContext", "capls.runnablePaths", app?.canRun ? [uri?.fsPath] : []);
  }

  return Disposable.from(
    item,
    server.onDidChangeState(update),
    window.onDidChangeActiveTextEditor(update),
    languages.onDidChangeDiagnostics(async ({ uris }) => {
      const active = window.activeTextEditor?.document.uri.toString();
      if (uris.some((uri) => uri.toString() === active)) {
        await update();
      }
    }),
  );
}

function counts({ granted, unused, broad, missing }: Description): string {
  const faults = Object.entries({ unused, "too broad": broad, missing }).filter(([, count]) => count > 0);
  return [`${granted} granted`, ...faults.map(([name, count]) => `${count} ${name}`)].join(", ");
}
