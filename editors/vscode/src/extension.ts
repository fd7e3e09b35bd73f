/** Starts `stepl lsp` for stepl's files, and again when its settings change. */

import { type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES = ["stepl", "stepl-rules", "stepl-dops", "stepl-lam", "stepl-lc", "stepl-drv"];

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("stepl")) {
        await deactivate();
        await start();
      }
    }),
  );
  await start();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.stop();
  }
}

async function start(): Promise<void> {
  const settings = workspace.getConfiguration("stepl");
  const command = settings.get("path", "stepl");
  const args = ["lsp", "--stdio", ...settings.get<string[]>("flags", [])];
  client = new LanguageClient("stepl", "stepl", { command, args }, { documentSelector: LANGUAGES });
  try {
    await client.start();
  } catch {
    window.showErrorMessage(`\`${command} lsp\` did not start. Install stepl, or give its place in \`stepl.path\`.`);
  }
}
