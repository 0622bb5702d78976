import { workspace, type ExtensionContext, type TextDocument } from "vscode";
import { lensMiddleware, registerCommands } from "./commands";
import { candidatePaths, folderPaths } from "./files";
import { Server } from "./server";
import { showStatus } from "./status";

/** The settings that are read when the server starts. It follows the others by itself. */
const startUpSettings = ["capls.path", "json.validate.enable"];

let running: Server | undefined;

export function activate(context: ExtensionContext): void {
  const server = (running = new Server(context.extensionPath, lensMiddleware));
  const startForDocument = (document: TextDocument) => server.startFor(candidatePaths([document]));
  const startAfresh = async () => {
    await server.stop();
    await server.startForWorkspace();
  };

  context.subscriptions.push(
    server.log,
    registerCommands(server, context.extensionUri),
    showStatus(server),
    workspace.onDidOpenTextDocument(startForDocument),
    workspace.onDidSaveTextDocument(startForDocument),
    workspace.onDidChangeWorkspaceFolders(() => server.startFor(folderPaths())),
    workspace.onDidGrantWorkspaceTrust(startAfresh),
    workspace.onDidChangeConfiguration(async (change) => {
      if (startUpSettings.some((name) => change.affectsConfiguration(name))) {
        await startAfresh();
      } else if (change.affectsConfiguration("capls.platform")) {
        await server.startForWorkspace();
      }
    }),
  );
  void server.startForWorkspace();
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}
