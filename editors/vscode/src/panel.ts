import { Uri, ViewColumn, window, workspace, type WebviewPanel } from "vscode";
import type { Report } from "./protocol";
import { escapeHtml } from "./text";

/** A tab beside the editor that shows the latest report of one kind. It runs no script. */
export class ReportPanel {
  private panel: WebviewPanel | undefined;
  private readonly media: Uri;

  constructor(
    extensionUri: Uri,
    private readonly kind: string,
  ) {
    this.media = Uri.joinPath(extensionUri, "media");
  }

  show(report: Report): void {
    const panel = (this.panel ??= this.create());
    const { webview } = panel;
    const style = webview.asWebviewUri(Uri.joinPath(this.media, "report.css"));
    const screenshot = report.screenshot
      ? `<img alt="What the app drew" src="data:image/png;base64,${escapeHtml(report.screenshot)}">`
      : "";
    webview.html = `<!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src ${webview.cspSource}">
          <link rel="stylesheet" href="${style.toString()}">
        </head>
        <body>
          <h1>${this.kind} of ${escapeHtml(workspace.asRelativePath(Uri.parse(report.uri)))}</h1>
          ${verdict(report)}
          ${screenshot}
          ${sections(report)}
        </body>
      </html>`;
    panel.reveal(undefined, true);
  }

  private create(): WebviewPanel {
    const panel = window.createWebviewPanel(
      "capls.report",
      this.kind,
      { viewColumn: ViewColumn.Beside, preserveFocus: true },
      { enableFindWidget: true, localResourceRoots: [this.media] },
    );
    panel.onDidDispose(() => {
      this.panel = undefined;
    });
    return panel;
  }
}

/** Lays out the text, in which a line at the margin heads the indented ones below it. */
function sections({ text, summary, uri }: Report): string {
  const isShownAbove = (paragraph: string) => paragraph.trim() === summary || paragraph.startsWith(Uri.parse(uri).fsPath);
  return text
    .split(/^(?=\S)/m)
    .filter((paragraph) => !isShownAbove(paragraph))
    .map((paragraph) => {
      const [first = "", ...rest] = paragraph.trimEnd().split("\n");
      const body = rest.map((line) => line.replace(/^ {2}/, "")).join("\n");
      const tag = body ? "h2" : "p";
      return `<${tag}>${escapeHtml(first)}</${tag}>${body && `<pre>${escapeHtml(body)}</pre>`}`;
    })
    .join("\n");
}

/** Only a run passes or fails. */
function verdict({ failed, summary }: Report): string {
  return failed === undefined ? "" : `<p role="status" class="${failed ? "failed" : "passed"}">${escapeHtml(summary)}</p>`;
}
