import { existsSync } from "node:fs";
import { languages, workspace, type TextDocument } from "vscode";

// Files are chosen by name, because their language depends on which other extensions are installed.
const manifestEndings = "json,toml,webapp,webmanifest,wat";
const sourceEndings = "c,h,cc,cpp,cxx,hh,hpp,hxx,cmake,rs,js,mjs,cjs,jsx,ts,mts,cts,tsx,vue,svelte,html,htm";

const possibleManifests = { scheme: "file", pattern: `**/*.{${manifestEndings}}` };

/** The documents that the server follows. */
export const documentSelector = [
  possibleManifests,
  { scheme: "file", pattern: `**/*.{${sourceEndings}}` },
  { scheme: "file", pattern: "**/CMakeLists.txt" },
];

/** The paths of those documents that may be manifests. Only capls can tell by their content. */
export function candidatePaths(documents: readonly TextDocument[]): string[] {
  return documents
    .filter((document) => languages.match(possibleManifests, document) > 0)
    .map((document) => document.uri.fsPath)
    .filter(existsSync);
}

export function folderPaths(): string[] {
  return (workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === "file").map(({ uri }) => uri.fsPath);
}
