// Starts `treemeta lsp`, and starts it again when the setting that names the program changes.

import { type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const watching = workspace.onDidChangeConfiguration(async (change) => {
    if (change.affectsConfiguration("treemeta.path")) {
      await deactivate();
      await start();
    }
  });
  context.subscriptions.push(watching);
  await start();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.dispose();
  }
  client = undefined;
}

async function start(): Promise<void> {
  const command = workspace.getConfiguration("treemeta").get<string>("path") || "treemeta";
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "treemeta" }));
  client = new LanguageClient("treemeta", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    const advice = "Install treemeta, or give its place in the setting treemeta.path.";
    void window.showErrorMessage(`The language server did not start. ${advice}`);
  }
}
