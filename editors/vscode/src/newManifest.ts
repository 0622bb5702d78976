import { Uri, window, workspace, WorkspaceEdit } from "vscode";
import type { Server } from "./server";

/** Asks for a platform, and creates its starter manifest in the folder. It never overwrites a file. */
export async function newManifest(server: Server, clicked: Uri | undefined): Promise<void> {
  const folder = clicked ?? (await likelyFolder());
  if (!folder || !(await server.start())) {
    return;
  }
  const starters = await server.call("capls.starters", folder);
  const choice = await window.showQuickPick(
    starters.map(({ title, fileName, text }) => ({ label: title, description: fileName, text })),
    { title: `New manifest in ${workspace.asRelativePath(folder)}`, placeHolder: "Choose the platform" },
  );
  if (!choice) {
    return;
  }
  const file = Uri.joinPath(folder, choice.description);
  const edit = new WorkspaceEdit();
  edit.createFile(file, { contents: Buffer.from(choice.text) });
  if (!(await workspace.applyEdit(edit))) {
    throw new Error(`${workspace.asRelativePath(file)} exists already, or its folder cannot be written`);
  }
  await window.showTextDocument(file);
}

async function likelyFolder(): Promise<Uri | undefined> {
  const [only, ...others] = workspace.workspaceFolders ?? [];
  if (only) {
    return others.length === 0 ? only.uri : (await window.showWorkspaceFolderPick())?.uri;
  }
  const chosen = await window.showOpenDialog({
    title: "Choose the App's Folder",
    canSelectFolders: true,
    canSelectFiles: false,
  });
  return chosen?.[0];
}
